package doctor

import (
	"strings"
	"testing"
)

func TestLaterLinesAreIndented(t *testing.T) {
	var out strings.Builder
	(&examination{out: &out}).good("driver", "answers\nlocal: 110\x1b")
	if want := "ok      driver     answers\n                   local: 110\\x1b\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
