package run

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
)

// order asks a job's process for one case. Orders go to its standard input as JSON,
// and the end of that input interrupts it, so that it never outlives its run.
type order struct {
	Case string
	Lab  string // the fingerprint of the run's settings
}

// answer is what came of an order, on the process's standard output.
type answer struct {
	Whole    report.Whole
	Device   report.Device
	Warnings []string
	Unjudged bool // it was interrupted
	Stalled  bool // as in trial.Ending
}

// ordersPerProcess is how many specs a process has, since Ginkgo wants them all beforehand.
const ordersPerProcess = 100

func fingerprint(settings *config.Settings) string {
	return fmt.Sprintf("%x", sha256.Sum256(settings.Public()))
}

// job is a run's hold on one process after another.
type job struct {
	command []string
	lab     string

	process    *exec.Cmd // nil between two
	orders     io.WriteCloser
	answers    *json.Decoder
	complaints bytes.Buffer
	given      int // orders, to this process
}

func (j *job) start() (err error) {
	process := exec.Command(j.command[0], j.command[1:]...)
	// A case has little to do at once, and idle threads would spin on the cores of other jobs.
	// Nothing outlives a case, so the heap stays small though it is seldom collected.
	process.Env, process.Stderr = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400"), &j.complaints
	if j.orders, err = process.StdinPipe(); err != nil {
		return err
	}
	answers, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	j.complaints.Reset()
	if err := process.Start(); err != nil {
		return err
	}
	j.process, j.answers, j.given = process, json.NewDecoder(answers), 0
	return nil
}

// ask has a turn tried once.
func (j *job) ask(ctx context.Context, t turn) (a answer, err error) {
	if j.given == ordersPerProcess {
		j.stop()
	}
	if j.process == nil {
		if err := j.start(); err != nil {
			return a, err
		}
	}
	j.given++
	orders := j.orders
	defer context.AfterFunc(ctx, func() { _ = orders.Close() })()
	if err = json.NewEncoder(orders).Encode(order{t.ID, j.lab}); err == nil {
		err = j.answers.Decode(&a)
	}
	if err == nil {
		return a, nil
	}
	if exit := j.end(); exit != nil {
		return a, fmt.Errorf("%w: %.2000s", exit, strings.TrimSpace(j.complaints.String()))
	}
	if _, garbled := errors.AsType[*json.SyntaxError](err); garbled {
		return a, err
	}
	return answer{Unjudged: true}, nil // a signal reached the process first
}

// stop ends a process that owes no answer, so how it ends does not matter.
func (j *job) stop() {
	if j.process != nil {
		_ = j.end()
	}
}

func (j *job) end() error {
	_ = j.orders.Close() // an interrupt may have closed it
	defer func() { j.process = nil }()
	return j.process.Wait()
}
