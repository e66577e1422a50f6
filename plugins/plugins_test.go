package plugins_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/plugins/plugintest"
	"github.com/xxacf/xxacf/predicates"
)

const patience, poll = 30 * time.Second, 10 * time.Millisecond

// client uses a plugin as the engine does.
type client struct {
	*plugins.Plugin
	registry *predicates.Registry
	point    *pip.Point
}

func connect(p *plugins.Plugin, timeout time.Duration) *client {
	c := &client{Plugin: p, registry: predicates.NewRegistry()}
	var err error
	if c.point, err = pip.New(timeout, p.Providers()...); err == nil {
		err = p.Register(c.registry)
	}
	if err != nil {
		panic(err)
	}
	return c
}

func start(t testing.TB, config plugins.Config, timeout time.Duration) *client {
	t.Helper()
	p, err := plugins.Start(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(p.Close)
	return connect(p, timeout)
}

func (c *client) attribute(name string) (any, error) {
	return c.point.Begin(pip.Request{}).Get(context.Background(), name)
}

// pid waits for the plugin to answer.
func (c *client) pid(t *testing.T) (pid int) {
	t.Helper()
	require.Eventually(t, func() bool {
		value, err := c.attribute("test.pid")
		pid, _ = value.(int)
		return err == nil
	}, patience, poll)
	return pid
}

func (c *client) isAna(t testing.TB, do string) func(user string) (bool, error) {
	t.Helper()
	compiled, err := c.registry.Compile("is-ana", predicates.Spec{Parameters: map[string][]string{"do": {do}}})
	require.NoError(t, err)
	return func(user string) (bool, error) {
		return compiled.Evaluate(context.Background(), predicates.Input{Attributes: c.point.Begin(pip.Request{User: user})})
	}
}

type syncLog struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *syncLog) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(data)
}

func (l *syncLog) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func TestRequestsArriveWhole(t *testing.T) {
	p := plugintest.Start(t, role("good"))
	call := plugintest.Call{
		Text: "t", Parameters: map[string][]string{"p": {"b", "a"}}, Request: pip.Request{Attributes: pip.Attributes{"subject.level": 1<<53 + 1}},
		Document: `<r xmlns:n="urn:n"><n:a/><n:a>ć</n:a></r>`, Written: "//n:a[2]",
	}
	_, err := p.Evaluate("echo", call)
	assert.ErrorContains(t, err, "t map[p:[b a]] 9007199254740993 <?xml")
	assert.ErrorContains(t, err, call.Document)
	assert.ErrorContains(t, err, `[{/r[1]/n:a[2] <n:a xmlns:n="urn:n">ć</n:a>}]`)

	call.Request = pip.Request{}
	_, err = p.Evaluate("echo", call)
	assert.ErrorContains(t, err, "<nil>", "an optional attribute may be absent")
	_, err = p.Evaluate("is-ana", plugintest.Call{})
	assert.ErrorContains(t, err, "subject.id is absent")
	_, err = p.Attribute("test.none", pip.Request{})
	assert.ErrorIs(t, err, pip.ErrAbsent)

	value, err := p.Generate("echo", plugins.Fake{Type: "T", BaseType: "string", Path: "/r", Seed: 1 << 63, Attempt: 2})
	require.NoError(t, err)
	assert.Contains(t, value, "{T string /r 9223372036854775808 2}")

	call.Request.Timeless = true
	_, err = p.Evaluate("echo", call)
	assert.ErrorContains(t, err, "after publishing")
	stable, err := p.Evaluate("is-ana", plugintest.Call{Request: pip.Request{User: "ana", Timeless: true}})
	require.NoError(t, err)
	assert.True(t, stable)

	_, err = p.Evaluate("is-ana", plugintest.Call{Parameters: map[string][]string{"od": {"x"}}})
	assert.EqualError(t, err, `predicate is-ana: unknown parameter "od" (it takes do)`)
	_, err = p.Evaluate("is-ana", plugintest.Call{Parameters: map[string][]string{"do": {"typo"}}})
	assert.EqualError(t, err, "predicate is-ana: do cannot be typo")
}

func TestEnvironmentIsNotInherited(t *testing.T) {
	t.Setenv("HOST_SECRET", "1")
	env, err := start(t, role("good"), patience).attribute("test.env")
	require.NoError(t, err)
	assert.Contains(t, env, "ROLE=good")
	assert.NotContains(t, env, "HOST_SECRET")
}

func TestNamedVariablesArePassedThrough(t *testing.T) {
	t.Setenv("HOST_SECRET", "s3cret")
	t.Setenv("HOST_EMPTY", "")
	t.Setenv("HOST_OTHER", "1")
	config := role("good")
	config.PassEnv = []string{"HOST_SECRET", "HOST_EMPTY"}
	env, err := start(t, config, patience).attribute("test.env")
	require.NoError(t, err)
	assert.Contains(t, env, "HOST_SECRET=s3cret")
	assert.Contains(t, env, "HOST_EMPTY=")
	assert.NotContains(t, env, "HOST_OTHER")
	assert.NotContains(t, config.Env, "HOST_SECRET")

	for entry, want := range map[string]string{"HOST_UNSET": "is not set", "ROLE": "both given a value", "HOST_SECRET=s3cret": "only its name"} {
		config.PassEnv = []string{entry}
		_, err := plugins.Start(t.Context(), config)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "s3cret")
	}
}

func TestPluginsWordsReachOnlyOperators(t *testing.T) {
	c := start(t, role("good"), patience)
	before := c.pid(t)
	for _, how := range []string{"error", "panic"} {
		got, err := c.isAna(t, how)("ana")
		assert.False(t, got)
		require.ErrorContains(t, err, "plugin good")
		assert.NotContains(t, err.Error(), "s3cret")
		assert.Contains(t, fault.Detail(err), "s3cret")
	}
	assert.Equal(t, before, c.pid(t), "an error is no reason to restart")
}

// slowLog stands for a busy machine.
type slowLog struct{ syncLog }

func (l *slowLog) Write(data []byte) (int, error) {
	time.Sleep(300 * time.Millisecond)
	return l.syncLog.Write(data)
}

func TestLastWordsArrive(t *testing.T) {
	crash := func(how string, log io.Writer) {
		config := role("good")
		config.Log = log
		c := start(t, config, patience)
		_, err := c.isAna(t, how)("ana")
		require.Error(t, err)
		c.Close()
	}
	for _, how := range append(slices.Repeat([]string{"complain"}, 20), "flood and complain") {
		log := &syncLog{}
		crash(how, log)
		require.Equal(t, 1, strings.Count(log.String(), "plugin good: out of ink\n"), how)
	}
	slow := &slowLog{}
	crash("complain twice", slow)
	assert.Contains(t, slow.String(), "out of ink")
}

func TestCrashesBackOff(t *testing.T) {
	config, log := role("good"), &syncLog{}
	config.Log = log
	c := start(t, config, patience)
	crash := c.isAna(t, "crash")
	require.Eventually(t, func() bool {
		got, err := crash("ana")
		assert.False(t, got)
		assert.ErrorContains(t, err, "plugin good is not running")
		assert.ErrorIs(t, err, fault.ErrOutage)
		return strings.Contains(log.String(), "after 400ms")
	}, patience, poll)
	assert.Regexp(t, `(?s)exit status 1.*after 100ms.*after 200ms`, log.String())
	c.pid(t)
	c.Close()
	_, err := crash("ana")
	assert.EqualError(t, err, "plugin good is closed")
}

func TestHangingPluginIsReplaced(t *testing.T) {
	c := start(t, role("good"), 300*time.Millisecond)
	before, hang := c.pid(t), c.isAna(t, "hang")
	for range 3 {
		got, err := hang("ana")
		assert.False(t, got)
		assert.ErrorContains(t, err, "timed out")
	}
	require.Eventually(t, func() bool {
		_, _ = hang("ana")
		pid, err := c.attribute("test.pid")
		return err == nil && pid != before
	}, patience, poll)
}

func TestHangingPluginCostsARequestOneTimeout(t *testing.T) {
	c := start(t, role("good"), 300*time.Millisecond)
	hang, err := c.registry.Compile("is-ana", predicates.Spec{Parameters: map[string][]string{"do": {"hang"}}})
	require.NoError(t, err)
	in := predicates.Input{Attributes: c.point.Begin(pip.Request{User: "ana"})}
	_, err = hang.Evaluate(t.Context(), in)
	require.ErrorContains(t, err, "timed out")
	for range 49 {
		got, err := hang.Evaluate(t.Context(), in)
		require.False(t, got)
		require.EqualError(t, err, "predicate is-ana timed out earlier in the request")
	}
	_, err = in.Attributes.Get(t.Context(), "test.pid")
	assert.EqualError(t, err, "plugin good timed out earlier in the request")
	c.pid(t)
}

func TestFloodIsBounded(t *testing.T) {
	config, log := role("good"), &syncLog{}
	config.Log = log
	got, err := start(t, config, patience).isAna(t, "flood")("ana")
	require.NoError(t, err)
	assert.True(t, got)
	assert.Contains(t, log.String(), "plugin good: it prints too much")
	assert.NotContains(t, log.String(), "\x1b")
	assert.Less(t, len(log.String()), 200_000)
}

func TestNonsenseIsUndecided(t *testing.T) {
	config := role("nonsense")
	config.Log = &syncLog{}
	p := plugintest.Start(t, config)
	for _, name := range []string{"empty", "seven"} {
		got, err := p.Evaluate(name, plugintest.Call{})
		assert.False(t, got)
		assert.ErrorContains(t, err, "makes no sense")
	}
	for _, name := range []string{"test.empty", "test.broken", "test.huge"} {
		_, err := p.Attribute(name, pip.Request{})
		assert.ErrorContains(t, err, "plugin nonsense")
		assert.NotErrorIs(t, err, pip.ErrAbsent)
	}
	_, err := p.Generate("empty", plugins.Fake{})
	assert.ErrorContains(t, err, "makes no sense")
}

func TestCheck(t *testing.T) {
	plugintest.Conform(t, role("good"))
	var kept []string
	for _, finding := range plugins.Check(t.Context(), role("nonsense")) {
		if finding.Err == nil {
			kept = append(kept, finding.Rule)
		}
	}
	assert.Equal(t, []string{
		"starts and describes itself", "describes itself the same after a restart",
		"gives the same description to concurrent calls", "is still running",
	}, kept)
	assert.Error(t, plugins.Check(t.Context(), role("quits"))[0].Err)
}

func TestCheckSendsALargeDocument(t *testing.T) {
	var broken []string
	for _, finding := range plugins.Check(t.Context(), role("limited")) {
		if finding.Err != nil {
			broken = append(broken, finding.Rule)
			assert.ErrorContains(t, finding.Err, "grpc.max_receive_message_length")
		}
	}
	assert.Equal(t, []string{
		"predicate document takes a document of 16 MiB", "predicate written takes a document of 16 MiB", "predicate picky takes a document of 16 MiB",
	}, broken)
}

func TestFailuresToStart(t *testing.T) {
	prints := func(line string) plugins.Config {
		config := role("prints")
		config.Env["LINE"] = line
		return config
	}
	for want, config := range map[string]plugins.Config{
		"it ended (exit status 3) before its handshake; its last words: no licence file": role("quits"),
		`printed before its handshake: "hello"`:                                          prints("hello"),
		`printed before its handshake: "xxx`:                                             prints(strings.Repeat("x", 20_000)),
		"ncompatible API version":                                                        prints("1|2|unix|none|grpc"),
		"a Unix socket or a loopback address":                                            prints("1|1|tcp|no address|grpc"),
		"does not answer Describe":                                                       prints("1|1|unix|" + filepath.Join(t.TempDir(), "s") + "|grpc"),
		"offers no predicate":                                                            role("empty"),
		"no-such-plugin":                                                                 {Command: "./no-such-plugin"},
		"has no command":                                                                 {},
		"64 hexadecimal digits":                                                          {Command: self(), SHA256: "abcd"},
		"not the pinned one":                                                             {Command: self(), SHA256: strings.Repeat("0", 64)},
	} {
		_, err := plugins.Start(t.Context(), config)
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := plugins.Start(ctx, role("mute"))
	assert.ErrorContains(t, err, "did not start in time")
}

func TestRestartChecksThePluginAgain(t *testing.T) {
	binary, err := os.ReadFile(self())
	require.NoError(t, err)
	config := role("good")
	config.Dir, config.Command, config.SHA256 = t.TempDir(), "plugin.exe", fmt.Sprintf("%X", sha256.Sum256(binary))
	put := func(name string, data []byte) {
		require.NoError(t, os.WriteFile(filepath.Join(config.Dir, "new"), data, 0o700))
		require.NoError(t, os.Rename(filepath.Join(config.Dir, "new"), filepath.Join(config.Dir, name)))
	}
	put(config.Command, binary)
	c := start(t, config, patience)
	refused := func(why string) {
		require.Eventually(t, func() bool {
			_, err := c.attribute("test.pid")
			return strings.Contains(fault.Detail(err), why)
		}, patience, poll)
	}
	put("description.txt", []byte("changed"))
	_, err = c.isAna(t, "crash")("ana")
	require.Error(t, err)
	refused("describes itself differently")
	put("description.txt", nil)
	put(config.Command, append(binary, 0))
	refused("not the pinned one")
	put(config.Command, binary)
	c.pid(t)
}

func BenchmarkCall(b *testing.B) {
	isAna := start(b, role("good"), 0).isAna(b, "")
	for b.Loop() {
		if ok, err := isAna("ana"); !ok {
			b.Fatal(err)
		}
	}
}
