package conformance

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

const (
	defaultTimeout = 10 * time.Second

	// maxTimeouts is how often a program may hang before it is asked no more.
	maxTimeouts = 5

	// exitGrace is the time that a program gets to exit by itself.
	exitGrace = time.Second
)

// Program is an [Implementation] in another process, which reads questions on its
// standard input and writes answers on its standard output, one JSON line each.
//
// It is started by the first question. If it dies, hangs or answers nonsense,
// that question fails and the next one starts it afresh. After five time-outs all
// further questions fail at once. A Program is not safe for concurrent use.
type Program struct {
	// Command is the program and its arguments. No shell is involved.
	Command []string

	// Timeout is the time for one answer, which may include the start. The default is ten seconds.
	Timeout time.Duration

	// Stderr gets what the program writes there. Nil discards it.
	Stderr io.Writer

	running         *process
	asked, timeouts int
}

// Answer implements [Implementation].
func (p *Program) Answer(ctx context.Context, q Question) (a Answer, err error) {
	if p.timeouts >= maxTimeouts {
		return a, fmt.Errorf("not asked, since the program timed out %d times", p.timeouts)
	}
	if p.running == nil {
		if p.running, err = start(p.Command, p.Stderr); err != nil {
			return a, fmt.Errorf("starting the program: %w", err)
		}
	}
	p.asked++
	line, err := p.await(ctx, questionLine{formatVersion, p.asked, q})
	switch {
	case errors.Is(err, io.EOF):
		return a, fmt.Errorf("the program stopped without an answer (%s)", p.stop(exitGrace))
	case err != nil:
		p.stop(0)
		return a, err
	case line.Error != "":
		return a, errors.New("the program reports an error: " + clip(line.Error))
	}
	return line.Answer, nil
}

// Close ends the program: it closes its input, and kills it if it has not exited a second later.
func (p *Program) Close() { p.stop(exitGrace) }

func (p *Program) await(ctx context.Context, q questionLine) (answerLine, error) {
	type reply struct {
		line answerLine
		err  error
	}
	replies := make(chan reply, 1)
	go func(running *process) {
		line, err := running.exchange(q)
		replies <- reply{line, err}
	}(p.running)
	timeout := cmp.Or(p.Timeout, defaultTimeout)
	select {
	case r := <-replies:
		return r.line, r.err
	case <-time.After(timeout):
		p.timeouts++
		return answerLine{}, fmt.Errorf("the program gave no answer within %v (does it flush its output?)", timeout)
	case <-ctx.Done():
		return answerLine{}, ctx.Err()
	}
}

// stop ends the process, and says how it ended.
func (p *Program) stop(grace time.Duration) string {
	running := p.running
	if running == nil {
		return ""
	}
	p.running = nil
	kill := time.AfterFunc(grace, func() { _ = running.cmd.Process.Kill() }) // it may have exited
	defer kill.Stop()
	// Closing can wait for a blocked write, which the kill ends.
	go running.input.Close()
	_ = running.cmd.Wait() // ProcessState has the result
	go running.output.Close()
	return running.cmd.ProcessState.String()
}

type process struct {
	cmd    *exec.Cmd
	input  io.WriteCloser
	output *os.File
	lines  lineReader
}

func start(command []string, stderr io.Writer) (*process, error) {
	if len(command) == 0 {
		return nil, errors.New("there is no command")
	}
	output, childOutput, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childOutput.Close()
	p := &process{cmd: exec.Command(command[0], command[1:]...), output: output, lines: newLineReader(output)}
	p.cmd.Stdout, p.cmd.Stderr = childOutput, stderr
	// Without a WaitDelay, a child of the program that holds its standard error would block Wait.
	p.cmd.WaitDelay = exitGrace
	if p.input, err = p.cmd.StdinPipe(); err != nil {
		output.Close()
		return nil, err
	}
	if err := p.cmd.Start(); err != nil {
		output.Close()
		return nil, err
	}
	return p, nil
}

func (p *process) exchange(q questionLine) (a answerLine, err error) {
	if _, err := json.Marshal(q.Attributes); err != nil {
		return a, fmt.Errorf("the attributes cannot be sent: %w", err)
	}
	// If the program has gone, what it last wrote tells more than a broken pipe does.
	_ = writeLine(p.input, q)
	line, err := p.lines.next()
	if err != nil {
		return a, err
	}
	if err := json.Unmarshal(line, &a); err != nil {
		return a, fmt.Errorf("the program's line is not an answer (%w): %q", err, clip(string(line)))
	}
	if a.ID != q.ID || a.Outcome == "" && a.Error == "" {
		return a, fmt.Errorf("the program's line needs the id %d and an outcome: %q", q.ID, clip(string(line)))
	}
	return a, nil
}
