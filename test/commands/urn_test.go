package commands

import (
	"testing"

	"github.com/imssim/imssim/test/internal/e2e"
)

func TestURNAfterA380(t *testing.T) {
	t.Parallel()
	dir := e2e.Lab(t, "ue: {access: 5gs}")
	expect(t, e2e.Run(t, dir, "urn", "-c", "lab.yaml", "--after-380", "<urn:service:sos.fire>", "5550199"), 0, "emergency call with fire", "U.2.2.6.1")
	expect(t, e2e.Run(t, dir, "urn", "--after-380", "", "5550199"), 0, "not included", "normal call to 5550199")
	expect(t, e2e.Run(t, dir, "urn", "--after-380", "", "--json"), 0, `"cs": "emergency"`)
}
