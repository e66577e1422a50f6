package plugins

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/plugins/internal/wire"
)

const (
	minBackoff = 100 * time.Millisecond
	maxBackoff = 10 * time.Second
	// healthyAfter is how long a process must live for the back-off to start over.
	healthyAfter = 10 * time.Second

	// probeTimeout is how long a suspect process gets to show that it is not frozen.
	probeTimeout = time.Second
	// A process that lets maxHangs calls in a row time out is restarted even if
	// it answers probes. Calls shorter than minHang do not count.
	maxHangs = 3
	minHang  = 100 * time.Millisecond
)

// callInRequest is call, under the one time-out that all of a request's calls to this plugin share.
func callInRequest[T any](ctx context.Context, request fault.Request, p *Plugin, send func(context.Context, wire.PluginClient) (T, error)) (T, error) {
	return fault.Attempt(ctx, request, p, p.label, func() (T, error) { return call(ctx, p, send) })
}

// call makes one call. Its error is safe to show to the subject.
func call[T any](ctx context.Context, p *Plugin, send func(context.Context, wire.PluginClient) (T, error)) (T, error) {
	var zero T
	running, err := p.acquire(ctx)
	if err != nil {
		return zero, err
	}
	began := time.Now()
	answer, err := send(ctx, running.rpc)
	deadline, _ := ctx.Deadline()
	switch code := status.Code(err); {
	case err == nil:
		running.hangs.Store(0)
		return answer, nil
	case errors.Is(ctx.Err(), context.Canceled):
		return zero, fault.Interrupted(ctx, p.label)
	case code == codes.DeadlineExceeded || !deadline.IsZero() && !time.Now().Before(deadline):
		if time.Since(began) >= minHang {
			running.hangs.Add(1)
		}
		running.requestProbe()
		return zero, fault.New(context.DeadlineExceeded, "%s timed out", p.label)
	case code == codes.Unavailable || code == codes.Canceled:
		running.requestProbe()
		return zero, fault.Outage(err, "%s is not running", p.label)
	case code == codes.Unknown:
		running.hangs.Store(0)
		return zero, fault.Outage(errors.New(printable(status.Convert(err).Message())), "%s reported an error", p.label)
	}
	running.requestProbe()
	return zero, fault.Outage(err, "%s failed", p.label)
}

// acquire returns the running process, and restarts it when its back-off is over.
func (p *Plugin) acquire(ctx context.Context) (*process, error) {
	for {
		running, starting, err := p.state()
		if starting == nil {
			return running, err
		}
		select {
		case <-starting:
		case <-ctx.Done():
			return nil, fault.Interrupted(ctx, "the restart of "+p.label)
		}
	}
}

func (p *Plugin) state() (*process, <-chan struct{}, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.lifetime.Err() != nil:
		return nil, nil, fault.Outage(nil, "%s is closed", p.label)
	case p.current != nil:
		return p.current, nil, nil
	case p.starting == nil && time.Now().Before(p.retryAt):
		return nil, nil, fault.Outage(p.failure, "%s is not running", p.label)
	case p.starting == nil:
		p.starting = make(chan struct{})
		p.work.Go(p.restart)
	}
	return nil, p.starting, nil
}

func (p *Plugin) restart() {
	next, err := p.launchAgain()
	if err != nil {
		p.scheduleRestart(err, 0)
	}
	p.mu.Lock()
	close(p.starting)
	p.starting = nil
	p.current = next
	p.mu.Unlock()
	if next != nil {
		p.watch(next)
	}
}

func (p *Plugin) launchAgain() (*process, error) {
	next, err := launch(p.lifetime, p.config, p.log)
	if err != nil {
		return nil, err
	}
	// The loaded policies were checked against the first description.
	if !proto.Equal(next.description, p.description) {
		next.stop(0)
		return nil, errors.New("it now describes itself differently; load the configuration again")
	}
	return next, nil
}

// watch looks after one process until it is gone.
func (p *Plugin) watch(running *process) {
	began := time.Now()
	var reason error
	for reason == nil {
		select {
		case <-p.lifetime.Done():
			running.stop(shutdownGrace)
			return
		case <-running.child.exited:
			reason = running.child.exitReason()
		case <-running.probeWanted:
			reason = running.probe(p.lifetime)
		}
	}
	running.child.kill()
	p.scheduleRestart(reason, time.Since(began))
	running.stop(0)
}

func (p *Plugin) scheduleRestart(reason error, lived time.Duration) {
	p.mu.Lock()
	if lived >= healthyAfter {
		p.backoff = 0
	}
	wait := min(max(2*p.backoff, minBackoff), maxBackoff)
	p.current = nil
	p.failure = reason
	p.backoff = wait
	p.retryAt = time.Now().Add(wait)
	p.mu.Unlock()
	if p.lifetime.Err() == nil {
		p.log.note("%v; it restarts on the first call after %s", reason, wait)
	}
}
