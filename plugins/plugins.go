// Package plugins runs predicates, masks, attribute providers and fake-value
// generators as separate programs, through hashicorp/go-plugin and gRPC.
//
// [Start] launches one. Pass a registry to [Plugin.Register] and give
// [Plugin.Providers] to the decision point; close the plugin when done. To
// write a plugin, see package sdk, or proto/v1/plugin.proto for other languages.
//
// A plugin that crashes, hangs or answers nonsense makes its predicates
// undecided within the request's deadline, and withholds what it should mask.
// It is started again with back-off.
// It gets no standard input and only those variables that its [Config] names, and
// does not outlive the host. It is not sandboxed: it runs with the host's rights.
package plugins

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// Config says how to run a plugin.
type Config struct {
	// Name appears in messages. It defaults to the file name of Command.
	Name string
	// Command is a path, relative to Dir. A bare name that is not in Dir is looked up on the PATH.
	Command string
	Args    []string
	// Env is the plugin's whole environment, apart from PassEnv and the handshake.
	Env map[string]string
	// PassEnv names variables of the host's environment that the plugin gets too.
	// They are read once, at Start. One that is not set, or is also in Env, is an error.
	PassEnv []string
	// Dir is the plugin's working folder. It defaults to the host's.
	Dir string
	// SHA256, in hex, is checked against the Command file before every launch.
	SHA256 string
	// Log receives what the plugin prints, rate-limited, and notes of restarts. It may be nil.
	Log io.Writer
	// TestValues says that masks will get no real values. Log then receives their errors.
	// Otherwise it gets none, nor anything that the plugin prints once it has seen a value.
	TestValues bool
}

// Plugin is a supervised plugin process. It is safe for concurrent use.
type Plugin struct {
	config      Config
	label       string
	log         *outputLog
	description *wire.Description

	// lifetime ends with Close, which then waits for work.
	lifetime context.Context
	end      context.CancelFunc
	work     sync.WaitGroup

	mu       sync.Mutex
	current  *process
	starting chan struct{}
	backoff  time.Duration
	retryAt  time.Time
	failure  error
}

// Start launches a plugin and asks what it offers. ctx bounds the launch only.
func Start(ctx context.Context, config Config) (*Plugin, error) {
	config.Name = cmp.Or(config.Name, strings.TrimSuffix(filepath.Base(config.Command), ".exe"))
	p := &Plugin{label: "plugin " + config.Name}
	p.log = &outputLog{out: config.Log, prefix: p.label + ": "}
	var err error
	if p.config, err = config.resolve(); err != nil {
		return nil, fmt.Errorf("%s: %w", p.label, err)
	}
	first, err := launch(ctx, p.config, p.log)
	if err != nil {
		p.log.close()
		return nil, fmt.Errorf("%s: %w", p.label, err)
	}
	p.lifetime, p.end = context.WithCancel(context.Background())
	p.description, p.current = first.description, first
	p.work.Go(func() { p.watch(first) })
	if err := p.checkDescription(); err != nil {
		p.Close()
		return nil, fmt.Errorf("%s describes itself wrongly: %w", p.label, err)
	}
	return p, nil
}

// Close ends the plugin, by force if it must, and waits until it is gone.
func (p *Plugin) Close() {
	p.mu.Lock()
	p.end()
	p.mu.Unlock()
	p.work.Wait()
	p.log.close()
}
