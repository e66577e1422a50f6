package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"time"
)

// contender is a command, and after measure its median time and its peak memory.
type contender struct {
	name    string
	command []string

	seconds, mebibytes float64
}

// measure times whole processes, in turns so that a slow moment hits all alike. Their output is discarded.
func (b *bench) measure(contenders ...*contender) {
	times := make([][]float64, len(contenders))
	for range b.runs {
		for i, c := range contenders {
			cmd := exec.Command(c.command[0], c.command[1:]...)
			cmd.Stderr = os.Stderr
			start := time.Now()
			must(cmd.Run())
			times[i] = append(times[i], time.Since(start).Seconds())
			c.mebibytes = max(c.mebibytes, peakMebibytes(cmd.ProcessState))
		}
	}
	for i, c := range contenders {
		c.seconds = median(times[i])
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// requireSameOutput ends the run unless all the commands print the same document.
func requireSameOutput(contenders ...*contender) {
	want := contenders[0].outputDigest()
	for _, c := range contenders[1:] {
		if c.outputDigest() != want {
			log.Fatalf("%s and %s give different answers", contenders[0].name, c.name)
		}
	}
}

// outputDigest hashes the output as encoding/xml reads it. White space is left out,
// since xxacf removes the indentation of a hidden node and the peers do not.
func (c *contender) outputDigest() string {
	cmd := exec.Command(c.command[0], c.command[1:]...)
	cmd.Stderr = os.Stderr
	decoder := xml.NewDecoder(check(cmd.StdoutPipe()))
	digest := sha256.New()
	must(cmd.Start())
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		switch t := check(token, err).(type) {
		case xml.StartElement:
			fmt.Fprint(digest, "<", t.Name)
			for _, a := range t.Attr {
				if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
					fmt.Fprint(digest, a.Name, string(withoutSpace([]byte(a.Value))))
				}
			}
		case xml.EndElement:
			fmt.Fprint(digest, ">")
		case xml.CharData:
			digest.Write(withoutSpace(t))
		case xml.Comment:
			digest.Write(t)
		}
	}
	must(cmd.Wait())
	return string(digest.Sum(nil))
}

func withoutSpace(text []byte) []byte { return bytes.Join(bytes.Fields(text), nil) }
