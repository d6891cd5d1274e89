package driver

import (
	"fmt"
	"strings"
	"unicode"
)

// maxOutput bounds the text that a reply or an error carries.
const maxOutput = 4096

// clip makes a device's output fit for a terminal and a report. Of a long
// text it keeps both ends, where the reason for a failure tends to be.
func clip(output string) string {
	output = strings.TrimSpace(strings.Map(printable, output))
	if len(output) <= maxOutput {
		return output
	}
	const gap = "\n[...]\n"
	const half = (maxOutput - len(gap)) / 2
	return strings.ToValidUTF8(output[:half]+gap+output[len(output)-half:], "")
}

func printable(r rune) rune {
	if r == '\n' || r == '\t' || unicode.IsGraphic(r) {
		return r
	}
	return -1
}

func withOutput(err error, output string) error {
	if output = clip(output); output == "" {
		return err
	}
	return fmt.Errorf("%w: %s", err, output)
}
