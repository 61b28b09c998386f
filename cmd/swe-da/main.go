// Command swe-da simulates shallow water on triangle meshes, and corrects the
// simulation with tide gauges.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"swe-da/internal/format/input"
)

// The exit statuses. After a signal it is exitSignal plus the signal's number,
// as in a shell.
const (
	exitFailed   = 1
	exitBadInput = 2
	exitSignal   = 128
)

func main() {
	os.Exit(execute(untilSignal(), os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root, started := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintf(stderr, "swe-da: %v\n", err)
	if !*started {
		fmt.Fprintf(stderr, "Usage: %s\nSee '%s --help'.\n", cmd.UseLine(), cmd.CommandPath())
		return exitBadInput
	}
	if s, ok := errors.AsType[signalled](context.Cause(ctx)); ok {
		return exitSignal + int(s)
	}
	if _, ok := errors.AsType[*input.Error](err); ok {
		return exitBadInput
	}
	return exitFailed
}

// signalled is why a context from untilSignal ended.
type signalled syscall.Signal

func (s signalled) Error() string { return syscall.Signal(s).String() }

// untilSignal returns a context that ends at the first SIGINT or SIGTERM. A
// second one ends the program at once.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		s, _ := (<-signals).(syscall.Signal)
		signal.Stop(signals)
		cancel(signalled(s))
	}()
	return ctx
}
