package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/config/yamlfile"
)

// Use is what a lab file is loaded for.
type Use int

// The uses.
const (
	Run      Use = iota // the reference UE brings its own defaults
	Serve               // network.http is opened
	Inspect             // urn, check, list and ue: a secret that cannot be had is absent
	Describe            // show: as Inspect, but with the defaults that a run would have
)

// needsSecrets reports whether anyone will be authenticated.
func (u Use) needsSecrets() bool { return u == Run || u == Serve }

// Load reads a lab file. With no path it gives the defaults.
func Load(path string, use Use) (*Settings, error) { return (&loader{use: use}).read(path) }

// GoDriver is a Go value in the lab's own test. A lab file cannot name it.
const GoDriver DriverType = "go"

// LoadForGo is Load for a UE that the lab's own test operates. The P-CSCFs take
// free ports, and nothing is assumed of the UE that holds only for the reference UE.
func LoadForGo(path string, use Use) (*Settings, error) {
	ld := &loader{use: use, forGo: true}
	settings, err := ld.read(path)
	if err != nil || use != Run {
		return settings, err
	}
	for _, key := range []string{"type", "defects", "variants"} {
		if at := ld.file.At("ue.driver").At(key); at.Present() {
			return nil, at.Errorf("the test gives a driver of its own: remove this key, or leave that driver out")
		}
	}
	settings.UE.Driver.Type = GoDriver
	return settings, nil
}

// Parse reads the text of a lab file. Paths in it start from the folder of name.
// The error has a line for each fault.
func Parse(name string, data []byte, use Use) (*Settings, error) {
	return (&loader{use: use}).parse(name, data)
}

func (ld *loader) read(path string) (*Settings, error) {
	if path == "" {
		return ld.parse("", nil)
	}
	data, err := yamlfile.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the lab file %s: %w; check the path, or make one with imssim init", path, err)
	}
	return ld.parse(path, data)
}

func (ld *loader) parse(name string, data []byte) (*Settings, error) {
	file, err := yamlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(name))
	if err != nil {
		return nil, fmt.Errorf("finding the folder of %s: %w", name, err)
	}
	switch ld.file = file; {
	case ld.runsReference():
		ld.Settings = referenceDefaults()
	case ld.forGo:
		ld.Settings = freePortDefaults()
	default:
		ld.Settings = defaults()
	}
	ld.Dir = dir
	// Each step relies on the ones before it.
	for _, step := range []func(){ld.decode, ld.include, ld.complete, ld.validate, ld.warnOfTheUnused} {
		step()
		if err := ld.Err(); err != nil {
			return nil, err
		}
	}
	return ld.Settings, nil
}

type loader struct {
	*Settings
	yamlfile.Faults
	use         Use
	forGo       bool
	file        yamlfile.Value
	subscribers yamlfile.Value // in the lab file or in their own
	fromCSV     bool
}

func (ld *loader) runsReference() bool {
	kind := ld.file.At("ue.driver.type").Text()
	return (ld.use == Run || ld.use == Describe) && !ld.forGo && (kind == "" || strings.EqualFold(kind, string(ReferenceDriver)))
}

func (ld *loader) decode() { ld.Add(ld.decodeVersioned(ld.file, ld.Settings)) }

// decodeVersioned looks at the version first, since a later format has keys that are unknown here.
func (ld *loader) decodeVersioned(file yamlfile.Value, target any) error {
	at := file.At("version")
	switch n, err := strconv.Atoi(at.Text()); {
	case err != nil: // absent, or Decode will explain
	case n > version:
		return at.Errorf("this file is in format %d, and this imssim reads format %d: upgrade imssim", n, version)
	case n < 1:
		return at.Errorf("there is no format %d: write %d", n, version)
	}
	return file.Decode(target, ld.secret)
}

// include reads the other files that the lab file names.
func (ld *loader) include() {
	ld.Add(ld.readProfile())
	ld.readCases()
	ld.Add(ld.readSubscribers())
}

func (ld *loader) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(ld.file.File), name)
}

func unreadable(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w; a relative path starts from the lab file's folder", path, err)
}

// complete fills in the defaults that depend on other settings.
func (ld *loader) complete() {
	ld.Assumed = ld.assumed()
	ld.UE.Dial.Emergency = cmp.Or(ld.UE.Dial.Emergency, ld.Profile.Emergency())
	ld.Rules.MultipleTypes = cmp.Or(ld.Rules.MultipleTypes, ld.Profile.MultipleTypes)
	for i := range ld.Network.PSAPs {
		p := &ld.Network.PSAPs[i]
		p.Name = cmp.Or(p.Name, "psap-"+strconv.Itoa(i+1))
	}
	for i := range ld.Waive {
		ld.Waive[i].place = ld.file.At("waive").Item(i).At("check").Place
	}
	ld.completeSubscribers()
}

func (ld *loader) completeSubscribers() {
	if ld.runsReference() && ld.Subscribers == nil && ld.SubscribersFile == "" {
		ld.UE.HomePLMN = cmp.Or(ld.UE.HomePLMN, ld.Network.PLMN)
		ld.Subscribers = []Subscriber{referenceSubscriber(ld.UE.HomePLMN)}
	}
	for i := range ld.Subscribers {
		s := &ld.Subscribers[i]
		s.home = cmp.Or(plmnOf(s.IMSI, ld.UE.HomePLMN, ld.Network.PLMN), ld.Network.PLMN)
	}
	ld.directory = newDirectory(ld.Subscribers)
	own, _ := ld.Subscriber()
	ld.UE.HomePLMN = cmp.Or(ld.UE.HomePLMN, own.home, ld.Network.PLMN)
}
