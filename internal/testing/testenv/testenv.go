// Package testenv finds what tests need from outside the repository. A missing
// tool, server or data set skips the test, and fails it when CI=true.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Missing skips the test for want of something, or fails it in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// Tool returns the path of an installed program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" on the PATH")
	}
	return path
}

// Run feeds stdin to an installed program and returns what it prints. The program must succeed.
func Run(t testing.TB, stdin []byte, name string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), Tool(t, name), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
	out, err := cmd.Output()
	require.NoError(t, err, "%s: %s", name, &stderr)
	return out
}

// Repo returns a path inside the checkout.
func Repo(parts ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", "..", ".."}, parts...)...)
}

// Shared returns a path inside the folder of public data beside the checkout.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	path := Repo(append([]string{"..", "shared"}, parts...)...)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "../shared/"+strings.Join(parts, "/"))
	}
	return path
}

// Sample is a public document and the main file of its schema.
type Sample struct{ Family, Document, Schema string }

// Samples lists the public documents.
func Samples(t testing.TB) []Sample {
	t.Helper()
	manifest, err := os.ReadFile(Shared(t, "data", "MANIFEST.tsv"))
	require.NoError(t, err)
	var samples []Sample
	for line := range strings.Lines(string(manifest)) {
		f := strings.Split(strings.TrimSpace(line), "\t")
		require.Len(t, f, 3)
		samples = append(samples, Sample{f[0], Shared(t, "data", f[0], f[1]), Shared(t, "data", f[0], f[2])})
	}
	require.NotEmpty(t, samples)
	return samples
}
