package repotest

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

// release is the commit whose exported API is kept for good.
const release = "1ed6b2a"

func TestTheReleasedAPIIsKept(t *testing.T) {
	testenv.Tool(t, "apidiff")
	if err := exec.CommandContext(t.Context(), testenv.Tool(t, "git"), "-C", testenv.Repo(), "cat-file", "-e", release).Run(); err != nil {
		testenv.Missing(t, "the commit "+release+" in the checkout's history")
	}
	incompatible := shell(t, t.TempDir(), `
		git -C "$REPO" archive `+release+` | tar -x
		API=$PWD/api && apidiff -m -w "$API" `+module+` 2>log
		cd "$REPO" && apidiff -m -incompatible "$API" `+module+` 2>"$API.log"`, "REPO="+testenv.Repo())
	assert.Empty(t, incompatible)
}

// Each line of the file is a command, a colon, and its released flags.
func TestTheReleasedFlagsAreKept(t *testing.T) {
	bin := t.TempDir()
	shell(t, testenv.Repo(), `go build -o "$BIN/" ./cmd/xxacf`, "BIN="+bin)
	for line := range strings.Lines(read(t, "testdata/released-flags.txt")) {
		command, flags, _ := strings.Cut(line, ":")
		_, help, _ := strings.Cut(shell(t, bin, "./"+command+" --help"), "\nUsage:")
		assert.Contains(t, help, "\n  "+command+" ")
		for flag := range strings.FieldsSeq(flags) {
			assert.Regexp(t, `(?m)^ +(-\w, )?`+strings.Replace(flag, ",", ", ", 1)+`\s`, help, command)
		}
	}
}
