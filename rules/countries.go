package rules

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"github.com/goccy/go-yaml"
)

//go:embed countries/*.yaml
var countryFiles embed.FS

// Countries gives the codes of the built-in profiles: ISO 3166-1 codes in order, then "generic".
func Countries() []string {
	files, _ := fs.Glob(countryFiles, "countries/*.yaml") // fails only for a bad pattern
	for i, file := range files {
		files[i] = strings.TrimSuffix(path.Base(file), ".yaml")
	}
	return files
}

// Source gives the YAML of a built-in profile, whose code may be in any letter case.
func Source(code string) ([]byte, error) {
	known := Countries()
	for _, c := range known {
		if strings.EqualFold(c, code) {
			return countryFiles.ReadFile("countries/" + c + ".yaml")
		}
	}
	return nil, fmt.Errorf("unknown country %q: the built-in profiles are %s", code, strings.Join(known, ", "))
}

// Country gives the caller its own copy of a built-in profile, whose code may be in any letter case.
func Country(code string) (*Profile, error) {
	source, err := Source(code)
	if err != nil {
		return nil, err
	}
	var p Profile
	if err := yaml.UnmarshalWithOptions(source, &p, yaml.Strict()); err != nil {
		return nil, fmt.Errorf("built-in profile %s: %w", code, err)
	}
	return p.Resolve()
}
