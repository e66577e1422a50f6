package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/memory"
	"github.com/xxacf/xxacf/internal/enforce/xmlpatch"
	"github.com/xxacf/xxacf/pep"
)

type patchCommand struct {
	writeCommand
	patch   string
	partial bool
}

func newPatchCommand() *cobra.Command {
	c := &patchCommand{}
	c.define(c.run, &cobra.Command{
		Use:   "patch -p POLICIES [--user ID] [--role NAME]... --patch FILE [flags] DOC",
		Short: "Apply an XML Patch, if the subject may",
		Long: `Apply an XML Patch (RFC 5261 or RFC 7351), all or nothing. Its selectors run on the
subject's view. The result is the whole document, hidden nodes included, for storing.

With --partial the permitted operations are kept and the others listed. As with
patch(1), the exit status is then not 0 although the result is written.`,
		Example: `  xxacf patch -p policies.xml --user ana --patch note.xml --in-place record.xml
  xxacf patch -p policies.xml --user ana --patch edits.xml --partial -o new.xml record.xml`,
	})
	c.Flags().StringVar(&c.patch, "patch", "", "the patch `file`, or - for standard input")
	c.Flags().BoolVar(&c.partial, "partial", false, "keep the permitted operations and list the others")
	_ = c.MarkFlagRequired("patch") // the flag exists
	return c.Command
}

func (c *patchCommand) run(s *setup, input string) error {
	request, err := c.begin(s, input, c.patch)
	if err != nil {
		return err
	}
	patch, err := c.readPatch(s)
	if err != nil {
		return inFile(c.patch, err)
	}
	var options []pep.PatchOption
	if c.partial {
		options = append(options, pep.Partial())
	}
	report, err := c.write(s, input, c.patch, func(e *pep.Enforcer, dst io.Writer, src io.Reader) (pep.Report, error) {
		return e.Patch(c.Context(), request, dst, src, bytes.NewReader(patch), options...)
	})
	return c.conclude(input, report, err)
}

// readPatch checks the patch on its own, so that its mistakes are reported under its name.
func (c *patchCommand) readPatch(s *setup) ([]byte, error) {
	patch, err := s.readInput(c.Command, c.patch, memory.Patch)
	if err != nil {
		return nil, err
	}
	_, err = xmlpatch.Parse(bytes.NewReader(patch), s.limits().For(memory.Patch))
	return patch, err
}

func (c *patchCommand) conclude(input string, report pep.Report, err error) status {
	for _, skipped := range report.Skipped {
		say(c.ErrOrStderr(), fmt.Errorf("skipped %w", skipped))
	}
	outcome := concludeWrite(c.ErrOrStderr(), input, report, err)
	switch {
	case outcome != done || len(report.Skipped) == 0:
		return outcome
	case len(report.Undecided) > 0 && errors.Is(errors.Join(report.Skipped...), pep.ErrDenied):
		return undecided
	}
	return denied
}
