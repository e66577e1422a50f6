package plugins

import (
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

// outputGrace bounds the wait for a dead plugin's output, which a process that escaped its group may hold open.
const outputGrace = 2 * time.Second

// outputPipes copies a process's output. With the pipes of package exec, the wait
// for output would come before the plugin's children are killed, and so have to
// be too short for a busy machine.
type outputPipes struct {
	readEnds, writeEnds []*os.File
	copying             sync.WaitGroup
}

func pipeOutput(cmd *exec.Cmd, stdout, stderr io.Writer) (*outputPipes, error) {
	p := &outputPipes{}
	for _, destination := range []io.Writer{stdout, stderr} {
		readEnd, writeEnd, err := os.Pipe()
		if err != nil {
			p.closeWriteEnds()
			return nil, err
		}
		p.readEnds = append(p.readEnds, readEnd)
		p.writeEnds = append(p.writeEnds, writeEnd)
		p.copying.Go(func() {
			defer readEnd.Close()
			_, _ = io.Copy(destination, readEnd)
		})
	}
	cmd.Stdout, cmd.Stderr = p.writeEnds[0], p.writeEnds[1]
	return p, nil
}

// closeWriteEnds leaves them to the process, so that the copying ends when it does.
func (p *outputPipes) closeWriteEnds() { closeAll(p.writeEnds) }

// drain returns once nothing more will be copied.
func (p *outputPipes) drain() {
	giveUp := time.AfterFunc(outputGrace, func() { closeAll(p.readEnds) })
	defer giveUp.Stop()
	p.copying.Wait()
}

func closeAll(files []*os.File) {
	for _, file := range files {
		file.Close()
	}
}
