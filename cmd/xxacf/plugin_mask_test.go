package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/plugins/plugintest"
	"github.com/xxacf/xxacf/plugins/sdk"
)

// release is the commit whose plugins and host keep working with today's.
const release = "1ed6b2a"

// testPlugin is the command test-plugin of the scripts.
func testPlugin() {
	calls := map[*sdk.MaskRequest]bool{}
	sdk.Serve(sdk.Plugin{
		Predicates: []sdk.Predicate{{Name: "always", Evaluate: func(context.Context, *sdk.Request) (bool, error) { return true, nil }}},
		Masks: []sdk.Mask{
			{Name: "shout", Apply: shout},
			{Name: "count-calls", Apply: func(_ context.Context, _ string, r *sdk.MaskRequest) (string, error) {
				calls[r] = true
				return fmt.Sprint("call ", len(calls)), nil
			}},
		},
		Generators: []sdk.Generator{{Name: "ticket", Generate: func(_ context.Context, f sdk.Fake) (string, error) {
			fmt.Fprintln(os.Stderr, "generating; the key is", os.Getenv("STUDY_KEY") != "")
			return fmt.Sprintf("%s-%x", f.Type, f.Seed), nil
		}}},
	})
}

func shout(_ context.Context, value string, _ *sdk.MaskRequest) (string, error) {
	switch strings.TrimPrefix(value, "s3cret ") {
	case "error":
		return "", errors.New(value)
	case "panic":
		panic(value)
	case "crash":
		fmt.Fprintln(os.Stderr, value)
		os.Exit(1)
	case "hang":
		time.Sleep(time.Minute)
	case "garbage":
		return value + "\x00", nil
	}
	return strings.ToUpper(value), nil
}

func TestPluginsAndHostsOfTheRelease(t *testing.T) {
	if err := exec.CommandContext(t.Context(), testenv.Tool(t, "git"), "-C", testenv.Repo(), "cat-file", "-e", release).Run(); err != nil {
		testenv.Missing(t, "the commit "+release+" in the checkout's history")
	}
	bin := t.TempDir()
	build := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-ec", `
		git -C "$REPO" archive `+release+` | tar -x
		go build -buildvcs=false -o "$BIN" ./cmd/xxacf ./plugins/plugintest/testdata/emaildomain`)
	build.Dir, build.Env = t.TempDir(), append(os.Environ(), "REPO="+testenv.Repo(), "BIN="+bin+string(filepath.Separator), "GOWORK=off")
	out, err := build.CombinedOutput()
	require.NoError(t, err, "%s", out)
	testscript.Run(t, testscript.Params{
		Files: []string{"testdata/release.txtar"},
		Setup: func(env *testscript.Env) error {
			env.Setenv("RELEASE", bin)
			return nil
		},
	})
}

func TestTheCardExample(t *testing.T) {
	card := plugintest.Build(t, testenv.Repo("plugins", "examples", "card")).Command
	dir := t.TempDir()
	config := filepath.Join(dir, "xxacf.yaml")
	require.NoError(t, os.WriteFile(config, fmt.Appendf(nil, "version: 1\nplugins: [{command: %q}]", card), 0o600))
	view := testenv.Run(t, []byte(`<order><card>4111 1111 1111 1111</card><card>none</card></order>`),
		"xxacf", "read", "-p", testenv.Repo("plugins", "examples", "card", "policies.xml"), "--config", config, "--role", "tester", "-")
	assert.Contains(t, string(view), "<order><card>4111 1100 0009 1111</card><card/></order>")
}
