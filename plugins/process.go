package plugins

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"

	"github.com/xxacf/xxacf/plugins/internal/wire"
)

const (
	// startTimeout bounds the time from launch to the answer to Describe.
	startTimeout = 10 * time.Second
	// shutdownGrace is how long Close lets a plugin end by itself.
	shutdownGrace = 500 * time.Millisecond
	// exitGrace is how long a plugin that has lost its connection gets to turn out dead.
	exitGrace = 200 * time.Millisecond
	// maxSocketParent leaves room for go-plugin's names within the 104 bytes that macOS allows.
	maxSocketParent = 60
)

var errLate = errors.New("it did not start in time")

// process is one launch of a plugin, and the connection to it.
type process struct {
	child       *child
	client      *goplugin.Client
	rpc         wire.PluginClient
	description *wire.Description
	hangs       atomic.Int32
	probeWanted chan struct{}
}

// resolve makes the paths absolute, so that a restart runs the same file.
func (c Config) resolve() (Config, error) {
	if c.Command == "" {
		return c, errors.New("it has no command")
	}
	c.SHA256 = strings.ToLower(strings.TrimSpace(c.SHA256))
	if sum, err := hex.DecodeString(c.SHA256); err != nil || len(sum) != 0 && len(sum) != sha256.Size {
		return c, errors.New("its sha256 is not 64 hexadecimal digits")
	}
	env, err := c.environment()
	if err != nil {
		return c, err
	}
	if c.Dir, err = filepath.Abs(c.Dir); err != nil {
		return c, err
	}
	path := c.Command
	if !filepath.IsAbs(path) {
		path = filepath.Join(c.Dir, path)
	}
	path, err = exec.LookPath(path)
	if err != nil && filepath.Base(c.Command) == c.Command {
		if onPath, notFound := exec.LookPath(c.Command); notFound == nil {
			path, err = onPath, nil
		}
	}
	c.Command = path
	c.Args, c.Env = slices.Clone(c.Args), env
	return c, err
}

// environment returns Env with the variables that are passed through.
func (c Config) environment() (map[string]string, error) {
	env := map[string]string{}
	maps.Copy(env, c.Env)
	var errs []error
	for _, entry := range c.PassEnv {
		// What follows an equals sign may be a secret, so no message has it.
		name, _, hasValue := strings.Cut(entry, "=")
		_, isGiven := c.Env[name]
		value, isSet := os.LookupEnv(name)
		switch {
		case hasValue:
			errs = append(errs, fmt.Errorf("the variable %q is to be passed through, so give only its name", name))
		case isGiven:
			errs = append(errs, fmt.Errorf("the variable %q is both given a value and passed through", name))
		case !isSet:
			errs = append(errs, fmt.Errorf("the variable %q is to be passed through, but is not set in the host's environment", name))
		default:
			env[name] = value
		}
	}
	return env, errors.Join(errs...)
}

func (c Config) checkPin() error {
	if c.SHA256 == "" {
		return nil
	}
	sum, err := checksum(c.Command)
	if err != nil {
		return err
	}
	if sum != c.SHA256 {
		return fmt.Errorf("%s has the SHA-256 %s, not the pinned one", c.Command, sum)
	}
	return nil
}

func checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}

func launch(ctx context.Context, config Config, log *outputLog) (*process, error) {
	if err := config.checkPin(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	p := &process{child: newChild(config, log), probeWanted: make(chan struct{}, 1)}
	p.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		SkipHostEnv:      true,
		Logger:           hclog.NewNullLogger(),
		SyncStdout:       log.stream(),
		SyncStderr:       log.stream(),
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: socketParent()},
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithContextDialer(p.child.dial),
			grpc.WithIdleTimeout(0),
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxAnswerBytes), grpc.MaxCallSendMsgSize(wire.MaxRequestBytes)),
		},
		// go-plugin's own runner would hand the plugin the host's standard input.
		RunnerFunc: func(_ hclog.Logger, handshake *exec.Cmd, socketDir string) (runner.Runner, error) {
			p.child.cmd.Env = append(p.child.cmd.Env, handshake.Env...)
			p.child.socketDir = socketDir
			return p.child, nil
		},
	})
	// go-plugin takes no context, so a late plugin is killed to make it return.
	cancelKill := context.AfterFunc(ctx, p.child.kill)
	err := p.connect(ctx)
	// The connection stays open without the socket file. Removing it now means that even a killed host leaves none.
	defer os.RemoveAll(p.child.socketDir)
	if !cancelKill() {
		err = fmt.Errorf("%w: %w", errLate, ctx.Err())
	}
	if err != nil {
		p.stop(0)
		return nil, p.child.explain(err)
	}
	return p, nil
}

// socketParent avoids a temporary folder in which a socket's path would be too long for the system.
func socketParent() string {
	dir := os.TempDir()
	if runtime.GOOS != "windows" && (len(dir) > maxSocketParent || !filepath.IsAbs(dir)) {
		return "/tmp"
	}
	return dir
}

func (p *process) connect(ctx context.Context) error {
	conn, err := p.client.Client()
	if err != nil {
		return err
	}
	rpc, err := conn.Dispense(wire.Name)
	if err != nil {
		return err
	}
	p.rpc = rpc.(wire.PluginClient)
	if p.description, err = p.rpc.Describe(ctx, &wire.DescribeRequest{}); err != nil {
		return fmt.Errorf("it does not answer Describe: %w", err)
	}
	return nil
}

// stop returns when the process is gone. go-plugin's Kill alone would wait forever for a frozen one.
func (p *process) stop(grace time.Duration) {
	force := time.AfterFunc(grace, p.child.kill)
	defer force.Stop()
	p.client.Kill()
}

// requestProbe asks the supervisor to check that the process still responds. It does not wait.
func (p *process) requestProbe() {
	select {
	case p.probeWanted <- struct{}{}:
	default:
	}
}

// probe returns a reason to give up on the process, or nil.
func (p *process) probe(ctx context.Context) error {
	if p.hangs.Load() >= maxHangs {
		return fmt.Errorf("it let %d calls in a row time out", maxHangs)
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	if _, err := p.rpc.Describe(ctx, &wire.DescribeRequest{}); err != nil {
		select {
		case <-p.child.exited:
			return p.child.exitReason()
		case <-ctx.Done():
		case <-time.After(exitGrace):
		}
		return errors.New("it stopped answering")
	}
	return nil
}
