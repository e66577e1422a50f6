package cli

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
)

// handlesSignals is the annotation of a command that shuts down by itself.
const handlesSignals = "handles-signals"

// exitOnSignal cleans up after the signals that end a Go program.
func exitOnSignal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGABRT,
		syscall.SIGILL, syscall.SIGTRAP, syscall.SIGBUS, syscall.SIGFPE, syscall.SIGSEGV)
	// Under nohup, a hangup must stay without effect.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		<-signals
		abandon()
	}()
}

// abandon ends the process, and leaves no temporary file.
func abandon() {
	atomicfile.Abandon()
	os.Exit(int(failed))
}

// surviveClosedPipes makes a write to a closed pipe fail like any other, so that it is
// logged and cleaned up after. Ignoring the signal instead would pass on to plugins.
func surviveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
