package sdk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strconv"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// Serve answers the host until it is done with the plugin. Call it from main,
// and print nothing to standard output before it. It ends the process if the
// program was not started by xxacf, or when the host dies.
func Serve(p Plugin) {
	if os.Getenv(wire.Handshake.MagicCookieKey) != wire.Handshake.MagicCookieValue {
		exit(fmt.Errorf("this is an xxacf plugin; to see what it offers, run: xxacf plugin inspect %s", os.Args[0]))
	}
	if err := p.check(); err != nil {
		exit(err)
	}
	if fd, err := strconv.Atoi(os.Getenv(wire.LifelineVariable)); err == nil {
		go exitWithHost(os.NewFile(uintptr(fd), "lifeline"))
	}
	// An interrupt is for the host, which then ends its plugins. Unlike Ignore, Notify leaves child processes alone.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	listening := make(chan *goplugin.ReattachConfig)
	go printHandshake(listening)
	goplugin.Serve(&goplugin.ServeConfig{
		// Only in this mode does go-plugin leave os.Stdout and os.Stderr alone. Otherwise it
		// forwards them over gRPC, and what is printed just before the process exits is lost.
		Test: &goplugin.ServeTestConfig{ReattachConfigCh: listening},

		HandshakeConfig: wire.Handshake,
		Plugins:         wire.Plugins(&server{plugin: p}),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, DisableTime: true}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(wire.MaxRequestBytes), grpc.ChainUnaryInterceptor(shortenError, survivePanic))...)
		},
	})
}

func printHandshake(listening <-chan *goplugin.ReattachConfig) {
	server := <-listening
	fmt.Printf("%d|%d|%s|%s|%s\n", goplugin.CoreProtocolVersion, server.ProtocolVersion, server.Addr.Network(), server.Addr, server.Protocol)
}

// exitWithHost waits for the end of a pipe that the host holds open while it lives.
func exitWithHost(lifeline *os.File) {
	if _, err := io.Copy(io.Discard, lifeline); err == nil {
		os.Exit(0)
	}
}

func exit(err error) {
	fmt.Fprintln(os.Stderr, err)
	os.Exit(2)
}

func (p Plugin) check() error {
	var errs []error
	for _, d := range p.Predicates {
		if d.Evaluate == nil {
			errs = append(errs, fmt.Errorf("predicate %s has no Evaluate function", d.Name))
		}
	}
	for _, d := range p.Masks {
		if d.Apply == nil {
			errs = append(errs, fmt.Errorf("mask %s has no Apply function", d.Name))
		}
	}
	for _, d := range p.Providers {
		if d.Get == nil {
			errs = append(errs, fmt.Errorf("the provider of %v has no Get function", d.Names))
		}
	}
	for _, d := range p.Generators {
		if d.Generate == nil {
			errs = append(errs, fmt.Errorf("generator %s has no Generate function", d.Name))
		}
	}
	return errors.Join(errs...)
}

// maxErrorBytes cuts an error's text, which may quote a whole document.
const maxErrorBytes = 64 << 10

// shortenError keeps an error within the size of an HTTP/2 header. A larger one ends the connection.
func shortenError(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
	answer, err := handle(ctx, request)
	failure := status.Convert(err)
	if len(failure.Message()) <= maxErrorBytes {
		return answer, err
	}
	return nil, status.Error(failure.Code(), failure.Message()[:maxErrorBytes]+"...")
}

// survivePanic keeps one bad request from failing the others that are under way.
func survivePanic(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (answer any, err error) {
	defer func() {
		if p := recover(); p != nil {
			fmt.Fprintf(os.Stderr, "panic: %v\n%s", p, debug.Stack())
			err = status.Errorf(codes.Internal, "panic: %v", p)
		}
	}()
	return handle(ctx, request)
}
