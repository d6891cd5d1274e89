package ledger

import (
	"io/fs"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/imssim/imssim/internal/assert"
)

func TestTheFilesAreReadAsYAML(t *testing.T) {
	for _, name := range assert.Must(fs.Glob(files, "*.yaml")) {
		text := assert.Must(files.ReadFile(name))
		var want []Requirement
		assert.NoError(t, yaml.UnmarshalWithOptions(text, &want, yaml.Strict()))
		got, err := read(string(text))
		assert.NoError(t, err)
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s (-as YAML +as read):\n%s", name, diff)
		}
	}
}
