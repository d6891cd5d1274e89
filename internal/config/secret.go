package config

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/imssim/imssim/internal/config/yamlfile"
)

// Secret is text that appears in no log, report, metric or reply.
type Secret string

// Reveal gives the text itself.
func (s Secret) Reveal() string { return string(s) }

// String hides the text.
func (Secret) String() string { return "[redacted]" }

// GoString hides the text.
func (s Secret) GoString() string { return s.String() }

// Format hides the text from every verb, including those that bypass String.
func (s Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, s.String()) }

// MarshalText hides the text.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

var (
	variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	hexKey       = regexp.MustCompile(`[[:xdigit:]]{32}`)
)

// secret follows env:NAME and file:PATH.
func (ld *loader) secret(text string) (string, error) {
	source, name, found := strings.Cut(text, ":")
	switch {
	case text == "":
		return "", errors.New("it is empty: give a value, or remove the key")
	case !found || source != "env" && source != "file":
		return text, nil
	case hexKey.MatchString(name):
		return "", fmt.Errorf("a name must follow %q, and this looks like the key itself: remove the prefix", source+":")
	case source == "env":
		return ld.secretVariable(name)
	}
	return ld.secretFile(name)
}

func (ld *loader) secretVariable(name string) (string, error) {
	if !variableName.MatchString(name) {
		return "", errors.New("the name of a variable must follow env:, with no space or $, as in env:IMSSIM_K")
	}
	value := strings.TrimRight(os.Getenv(name), "\r\n")
	if value == "" && ld.use.needsSecrets() {
		return "", fmt.Errorf("the environment variable %s is not set, or is empty: export it first", name)
	}
	return value, nil
}

func (ld *loader) secretFile(name string) (string, error) {
	path := ld.path(name)
	data, err := yamlfile.ReadFile(path)
	if err != nil {
		if !ld.use.needsSecrets() {
			return "", nil
		}
		return "", unreadable(path, err)
	}
	text, err := yamlfile.Text(path, data)
	if err != nil {
		return "", err
	}
	if text = strings.TrimRight(text, "\n"); text == "" || strings.Contains(text, "\n") {
		return "", fmt.Errorf("%s must hold one line: the secret and nothing else", path)
	}
	return text, nil
}
