package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/xxacf/xxacf/internal/server/auth"
)

const (
	maxHeaderBytes = 64 << 10
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute

	// heapFloor is held and never touched. With only its few megabytes of live
	// data, a busy server would collect garbage a hundred times a second.
	heapFloor = 16 << 20

	// answerTime is what a request gets beyond its time limit, to be told so.
	answerTime = 5 * time.Second
)

func (c *Config) isLocal() bool { return c.Local || c.Verifier == nil }

// Listen binds an address, unless it would open a local server to the network.
func (c *Config) Listen(address string) (net.Listener, error) {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, fmt.Errorf("the address %q is not HOST:PORT", address)
	}
	if c.isLocal() && !auth.IsLoopbackHost(address) {
		return nil, fmt.Errorf("%w, and %s is not", ErrNotLoopback, address)
	}
	listener, err := net.Listen("tcp", address)
	if err == nil && c.isLocal() && !auth.IsLoopbackHost(listener.Addr().String()) {
		return nil, errors.Join(fmt.Errorf("%w, and %s is not", ErrNotLoopback, listener.Addr()), listener.Close())
	}
	return listener, err
}

// ErrNotLoopback matches Listen's refusal.
var ErrNotLoopback = errors.New("without real authentication the address must be loopback")

// Serve answers until ctx ends, and then lets the requests under way finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer runtime.KeepAlive(make([]byte, heapFloor))
	if s.ReloadInterval > 0 {
		go s.watcher.Run(ctx, s.ReloadInterval)
	}
	go s.repeatSurvey(ctx)
	server := &http.Server{
		Handler: s, TLSConfig: s.TLS, ErrorLog: slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn), MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: min(headerTimeout, s.Timeout), ReadTimeout: s.Timeout, WriteTimeout: s.Timeout + answerTime, IdleTimeout: idleTimeout,
	}
	ended := make(chan error, 1)
	go func() {
		if s.TLS != nil {
			ended <- server.ServeTLS(listener, "", "")
		} else {
			ended <- server.Serve(listener)
		}
	}()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	s.stopping.Store(true)
	s.Log.Info("stopping")
	time.Sleep(s.Drain)
	grace, endGrace := context.WithTimeout(context.WithoutCancel(ctx), s.Timeout+answerTime)
	defer endGrace()
	if err := server.Shutdown(grace); err != nil {
		return errors.Join(errors.New("some requests did not finish in time"), server.Close())
	}
	return nil
}
