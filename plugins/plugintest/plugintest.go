// Package plugintest tests a plugin as a real process, through the same host
// that xxacf uses.
//
// [Build] compiles a Go plugin and [Start] runs any plugin. The result answers
// as a policy would see it, except that errors include the plugin's own words.
// [Conform] holds a plugin to the protocol.
package plugintest

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/condition/predicatedoc"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/predicates"
)

// Build compiles a main package, such as ".", and returns how to run it.
func Build(t testing.TB, pkg string) plugins.Config {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "plugin")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", binary, pkg).CombinedOutput(); err != nil {
		t.Fatalf("go build %s: %v\n%s", pkg, err, out)
	}
	return plugins.Config{Name: "under test", Command: binary}
}

// Conform fails the test for each rule of the protocol that the plugin breaks.
func Conform(t testing.TB, config plugins.Config) {
	t.Helper()
	for _, finding := range plugins.Check(t.Context(), config) {
		if finding.Err != nil {
			t.Errorf("%s: %v", finding.Rule, finding.Err)
		}
	}
}

// Plugin is a running plugin.
type Plugin struct {
	t        testing.TB
	plugin   *plugins.Plugin
	registry *predicates.Registry
	point    *pip.Point
}

// Start runs a plugin until the test ends. By default its output goes to the test's.
func Start(t testing.TB, config plugins.Config) *Plugin {
	t.Helper()
	if config.Log == nil {
		config.Log = t.Output()
	}
	config.TestValues = true
	started, err := plugins.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(started.Close)
	p := &Plugin{t: t, plugin: started, registry: predicates.NewRegistry()}
	if err := started.Register(p.registry); err != nil {
		t.Fatal(err)
	}
	if p.point, err = pip.New(0, started.Providers()...); err != nil {
		t.Fatal(err)
	}
	return p
}

// Call is one use of a predicate or a mask, and the request that it serves.
type Call struct {
	Parameters map[string][]string
	Text       string
	Request    pip.Request
	// Document is XML, for predicates that read it.
	Document string
	// Written is an XPath expression for the nodes being written. It may use
	// any prefix that the document declares.
	Written string
}

// Evaluate loads and evaluates a predicate. An error means that a policy would
// fail to load, or that the predicate would be undecided.
func (p *Plugin) Evaluate(name string, call Call) (bool, error) {
	compiled, err := p.registry.Compile(name, predicates.Spec{Parameters: call.Parameters, Text: call.Text})
	if err != nil {
		return false, err
	}
	in := predicates.Input{Attributes: p.point.Begin(call.Request)}
	if call.Document != "" {
		if in.Document, err = predicatedoc.Parse(p.t.Context(), []byte(call.Document), call.Written); err != nil {
			return false, err
		}
	}
	result, err := compiled.Evaluate(p.t.Context(), in)
	return result, fault.Detailed(err)
}

// Mask loads a mask and applies it to one value. An error means that a policy would fail
// to load, or that the value would be withheld. The mask's own words go to the test's output.
func (p *Plugin) Mask(name, value string, call Call) (string, error) {
	compiled, err := p.registry.CompileMask(name, predicates.Spec{Parameters: call.Parameters, Text: call.Text})
	if err != nil {
		return "", err
	}
	masked, err := compiled.Apply(p.t.Context(), []string{value}, p.point.Begin(call.Request))
	if err != nil {
		return "", err
	}
	result, found := masked[value]
	if !found {
		return "", fmt.Errorf("mask %s cannot handle the value", name)
	}
	return result, nil
}

// Attribute reads an attribute. The error matches pip.ErrAbsent if it has no value.
func (p *Plugin) Attribute(name string, request pip.Request) (any, error) {
	value, err := p.point.Begin(request).Get(p.t.Context(), name)
	return value, fault.Detailed(err)
}

// Generate asks a generator for a value.
func (p *Plugin) Generate(name string, request plugins.Fake) (string, error) {
	generate := p.plugin.Generators(0)[name]
	if generate == nil {
		return "", fmt.Errorf("the plugin has no generator %s", name)
	}
	value, err := generate(p.t.Context(), request)
	return value, fault.Detailed(err)
}
