//go:build interop

// Package release_test installs imssim as a user would, away from the checkout.
package release_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const checkout = "../.."

// The clone has only what is committed, so this finds a file that was never added.
func TestInteropInstalledFromAClone(t *testing.T) {
	url := "file://" + strings.TrimSpace(run(t, checkout, "git", "rev-parse", "--show-toplevel"))
	clone, bin := t.TempDir(), t.TempDir()
	run(t, clone, "git", "clone", "--quiet", url, ".")
	t.Setenv("GOBIN", bin)
	run(t, clone, "go", "install", "-trimpath", "./cmd/imssim")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	passes(t, filepath.Join(bin, "imssim"))
}

func TestInteropInstalledFromTheArchive(t *testing.T) {
	const version = "v0.0.0-release-test"
	dist := t.TempDir()
	run(t, checkout, "make", "dist", "DIST="+dist, "VERSION="+version, "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)

	name := fmt.Sprintf("imssim-%s-%s-%s", version, runtime.GOOS, runtime.GOARCH)
	archive := name + ".tar.gz"
	want := fmt.Sprintf("%x  %s\n", sha256.Sum256(read(t, dist, archive)), archive)
	if got := string(read(t, dist, "SHA256SUMS")); got != want {
		t.Errorf("SHA256SUMS has %q, want %q", got, want)
	}

	run(t, dist, "tar", "-xzf", archive)
	for _, file := range []string{"README.md", "docs/containers.md", "examples/ci/github-actions.yml"} {
		read(t, dist, name, file)
	}
	imssim := filepath.Join(dist, name, "imssim")
	if got := run(t, dist, imssim, "version"); !strings.Contains(got, version) {
		t.Errorf("the version is %q, want %s", got, version)
	}
	passes(t, imssim)
}

// passes runs the main job in an empty folder.
func passes(t *testing.T, imssim string) {
	t.Helper()
	dir := t.TempDir()
	run(t, dir, imssim, "run")

	results, err := os.ReadDir(filepath.Join(dir, "results"))
	if err != nil || len(results) != 1 {
		t.Fatalf("want one folder under results, got %v, %v", results, err)
	}
	out := filepath.Join(dir, "results", results[0].Name())
	var report struct{ Verdict string }
	if err := json.Unmarshal(read(t, out, "report.json"), &report); err != nil || report.Verdict != "pass" {
		t.Errorf("the verdict is %q, %v; want pass", report.Verdict, err)
	}
	read(t, out, "junit.xml")
	read(t, out, "report.html")
}

func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
	return string(output)
}

// read fails the test if the file is missing or empty.
func read(t *testing.T, path ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil || len(content) == 0 {
		t.Fatalf("nothing in %s: %v", filepath.Join(path...), err)
	}
	return content
}
