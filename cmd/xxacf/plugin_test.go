package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

var guideBlock = regexp.MustCompile("(?s)(?:Save this as `([^`]+)`:\n\n)?```(\\w+)\n(.*?)```")

// TestPluginGuide saves each file and runs each command of the guide, in an empty folder.
func TestPluginGuide(t *testing.T) {
	shell, dir := testenv.Tool(t, "sh"), t.TempDir()
	guide, err := os.ReadFile(testenv.Repo("docs", "plugins.md"))
	require.NoError(t, err)
	run := func(script string) string {
		cmd := exec.CommandContext(t.Context(), shell, "-ec", script)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "XXACF="+testenv.Repo(), "GOWORK=off")
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s\n%s", script, out)
		return strings.TrimSpace(string(out))
	}
	var last string
	for _, block := range guideBlock.FindAllStringSubmatch(strings.ReplaceAll(string(guide), "\r\n", "\n"), -1) {
		switch file, language, text := block[1], block[2], block[3]; language {
		case "sh":
			last = run(text)
		case "console":
			command, want, _ := strings.Cut(strings.TrimPrefix(text, "$ "), "\n")
			assert.Equal(t, strings.TrimSpace(want), run(command))
		default:
			require.NoError(t, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600))
		}
	}
	assert.Contains(t, last, "PASS", "the guide ends with the plugin's own test")
}
