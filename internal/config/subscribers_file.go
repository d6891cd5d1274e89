package config

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config/yamlfile"
)

func (ld *loader) readSubscribers() error {
	ld.subscribers = ld.file.At("subscribers")
	at := ld.file.At("subscribers_file")
	if !at.Present() {
		return nil
	}
	if ld.subscribers.Present() {
		return at.Errorf("subscribers is given too: keep one of them")
	}
	path := ld.path(ld.SubscribersFile)
	data, err := yamlfile.ReadFile(path)
	if err != nil {
		if !ld.use.needsSecrets() {
			return nil
		}
		return at.Errorf("%w", unreadable(path, err))
	}
	file, err := ld.parseSubscribers(path, data)
	if err != nil {
		return err
	}
	if file.IsList() {
		ld.subscribers = file
		return file.Decode(&ld.Subscribers, ld.secret)
	}
	var section struct {
		Subscribers []Subscriber `yaml:"subscribers"`
	}
	err = file.Decode(&section, ld.secret)
	ld.subscribers, ld.Subscribers = file.At("subscribers"), section.Subscribers
	return err
}

// parseSubscribers tells YAML from CSV by what the file holds, since either may be called keys.txt.
func (ld *loader) parseSubscribers(path string, data []byte) (yamlfile.Value, error) {
	file, notYAML := yamlfile.Parse(path, data)
	if notYAML == nil && (!file.Present() || file.IsList() || file.At("subscribers").Present()) {
		return file, nil
	}
	table, err := ld.parseCSV(path, data)
	named := slices.Contains([]string{".csv", ".tsv", ".xls", ".xlsx", ".ods"}, strings.ToLower(filepath.Ext(path)))
	if !named && errors.Is(err, errNoHeader) {
		return file, notYAML
	}
	ld.fromCSV = true
	return table, err
}
