package plugins

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
)

// child is the operating system's side of a plugin. It implements go-plugin's runner.Runner.
type child struct {
	cmd       *exec.Cmd
	socketDir string
	stdout    *handshake
	stderr    *lineWriter

	network, address string
	dialed           atomic.Bool

	killed   chan struct{}
	killOnce sync.Once
	exited   chan struct{}
}

func newChild(config Config, log *outputLog) *child {
	c := &child{
		cmd:    exec.Command(config.Command, config.Args...),
		stdout: &handshake{rest: log.stream(), ready: make(chan struct{})},
		stderr: log.stream(),
		killed: make(chan struct{}),
		exited: make(chan struct{}),
	}
	c.cmd.Dir = config.Dir
	for name, value := range config.Env {
		c.cmd.Env = append(c.cmd.Env, name+"="+value)
	}
	return c
}

func (c *child) Start(context.Context) error {
	started := make(chan error)
	go func() {
		// Linux sends the parent-death signal when the starting thread ends, so that thread is kept.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(c.exited)
		output, err := pipeOutput(c.cmd, c.stdout, c.stderr)
		if err != nil {
			started <- err
			return
		}
		release, err := startTied(c.cmd)
		output.closeWriteEnds()
		started <- err
		if err != nil {
			return
		}
		release = sync.OnceFunc(release)
		go func() {
			<-c.killed
			release()
		}()
		_ = c.cmd.Wait()
		c.kill()
		release()
		output.drain()
		c.stdout.finish()
		c.stderr.finish()
	}()
	return <-started
}

// kill ends the plugin and whatever it started. It may come before Start.
func (c *child) kill() { c.killOnce.Do(func() { close(c.killed) }) }

func (c *child) exitReason() error { return fmt.Errorf("it ended (%s)", c.cmd.ProcessState) }

// explain rewords a failed launch, once the process is gone.
func (c *child) explain(err error) error {
	if c.cmd.Process == nil {
		return err
	}
	<-c.exited
	switch line := strings.TrimSpace(string(c.stdout.line)); {
	case line != "" && strings.Count(line, "|") < 3:
		err = fmt.Errorf("it is not an xxacf plugin, or printed before its handshake: %.80q", line)
	case line == "" && !errors.Is(err, errLate):
		err = fmt.Errorf("%w before its handshake", c.exitReason())
	}
	if c.stderr.last != "" {
		return fmt.Errorf("%w; its last words: %.200s", err, printable(c.stderr.last))
	}
	return err
}

func (c *child) Kill(context.Context) error {
	c.kill()
	return nil
}

func (c *child) Wait(context.Context) error {
	<-c.exited
	return nil
}

func (c *child) ID() string {
	if c.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(c.cmd.Process.Pid)
}

func (c *child) Name() string                    { return c.cmd.Path }
func (c *child) Diagnose(context.Context) string { return "" }
func (c *child) Stdout() io.ReadCloser           { return io.NopCloser(c.stdout) }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }

// PluginToHost refuses a remote address, to which documents would travel unencrypted.
func (c *child) PluginToHost(network, address string) (string, string, error) {
	if tcp, err := netip.ParseAddrPort(address); network != "unix" && (err != nil || !tcp.Addr().IsLoopback()) {
		return "", "", fmt.Errorf("it must listen on a Unix socket or a loopback address, not %.80q", address)
	}
	c.network, c.address = network, address
	return network, address, nil
}

// dial connects only once. Later, another program may be listening at the address.
func (c *child) dial(ctx context.Context, _ string) (net.Conn, error) {
	if c.dialed.Swap(true) {
		return nil, errors.New("the connection to the plugin is lost")
	}
	return new(net.Dialer).DialContext(ctx, c.network, c.address)
}

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
