// Package setups tests what a lab arranges by hand: the plan, the lists that it
// declares, and the verdicts on what it has not declared.
package setups

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/test/internal/e2e"
	"github.com/imssim/imssim/trace"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 3 && os.Args[1] == "drive" {
		os.Exit(drive(os.Args[2], trace.Verb(os.Args[3]), strings.Join(os.Args[4:], " ")))
	}
	e2e.Overlap(4)
	e2e.MainWithoutRace(m)
}

// drive is an exec driver that refuses prepare, and passes every other verb to a UE.
func drive(url string, verb trace.Verb, argument string) (exit int) {
	if verb == trace.Prepare {
		return 3
	}
	pcscf := []netip.AddrPort{netip.MustParseAddrPort(os.Getenv("IMSSIM_PCSCF"))}
	ue, err := driver.Open(config.Driver{Type: config.HTTPDriver, URL: url}, driver.Environment{PCSCF: pcscf})
	var reply driver.Reply
	if err == nil {
		reply, err = ue.Do(context.Background(), driver.Command{Verb: verb, Argument: argument})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	fmt.Println(reply.State)
	return 0
}

// phone starts a UE that is as a lab file says, and returns the lines that drive it without prepare.
func phone(t *testing.T, labFile string) string {
	t.Helper()
	cmd := e2e.Command(t, e2e.Lab(t, labFile), "ue", "-c", "lab.yaml", "--listen", "127.0.0.1:0")
	url := e2e.Start(t, cmd).Await(`(http://\S+)\n`)[1]
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`{network: {pcscf: ["127.0.0.1:0"]}, patience: {respond: 5s, quiet: 200ms, settle: 20ms},
		ue: {driver: {type: exec, command: [%q, drive, %q]}}}`, self, url)
}

type keys = map[string]any

// paste joins pieces of a lab file as a reader would: key by key, with the later one winning.
func paste(t *testing.T, pieces ...string) string {
	t.Helper()
	file := keys{}
	for _, piece := range pieces {
		var more keys
		if err := yaml.Unmarshal([]byte(strings.ReplaceAll(piece, "\t", " ")), &more); err != nil {
			t.Fatalf("%v in:\n%s", err, piece)
		}
		for name, value := range more {
			if section, ok := file[name].(keys); ok {
				maps.Copy(section, value.(keys))
			} else {
				file[name] = value
			}
		}
	}
	text, err := json.Marshal(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func only(ids ...string) (args []string) {
	for _, id := range ids {
		args = append(args, "--case", id)
	}
	return args
}
