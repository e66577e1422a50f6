package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
	"github.com/xxacf/xxacf/internal/cli/protect"
	"github.com/xxacf/xxacf/internal/enforce/xmlpatch"
	"github.com/xxacf/xxacf/pep"
)

type patchCommand struct {
	*cobra.Command
	policyFlags      policyFlags
	who              whoFlags
	patch, output    string
	partial, inPlace bool
}

func newPatchCommand() *cobra.Command {
	c := &patchCommand{Command: &cobra.Command{
		Use:   "patch -p POLICIES [--user ID] [--role NAME]... --patch FILE [flags] DOC",
		Short: "Apply an XML Patch, if the subject may",
		Long: `Apply an XML Patch (RFC 5261 or RFC 7351), all or nothing. Its selectors run on the
subject's view. The result is the whole document, hidden nodes included, for storing.

With --partial the permitted operations are kept and the others listed. As with
patch(1), the exit status is then not 0 although the result is written.`,
		Example: `  xxacf patch -p policies.xml --user ana --patch note.xml --in-place record.xml
  xxacf patch -p policies.xml --user ana --patch edits.xml --partial -o new.xml record.xml`,
		Args: needs(1, 1, "one document"),
	}}
	c.policyFlags.add(c.Command)
	c.policyFlags.addLog(c.Command)
	c.who.add(c.Command)
	c.Flags().StringVar(&c.patch, "patch", "", "the patch `file`, or - for standard input")
	c.Flags().BoolVar(&c.partial, "partial", false, "keep the permitted operations and list the others")
	c.Flags().BoolVar(&c.inPlace, "in-place", false, "replace DOC, safely against crashes and other writers")
	c.Flags().StringVarP(&c.output, "output", "o", "", "write to this `file`, all or nothing")
	_ = c.MarkFlagRequired("patch") // the flag exists
	c.MarkFlagsMutuallyExclusive("in-place", "output")
	c.RunE = func(_ *cobra.Command, args []string) error {
		return c.policyFlags.use(c.Command, func(s *setup) error { return c.run(s, args[0]) })
	}
	return c.Command
}

func (c *patchCommand) run(s *setup, input string) error {
	if input == "-" && (c.inPlace || c.patch == "-") {
		return errors.New("the document must be a file with --in-place, or when the patch is on standard input")
	}
	c.who.warnOfTypos(c.ErrOrStderr(), s.policies)
	inPlace := c.inPlace || input != "-" && !isStream(c.output) && protect.SameFile(input, c.output)
	if err := c.protect(s, input, inPlace); err != nil {
		return err
	}
	request, err := c.who.requestFor(input)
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
	collectLessOften()
	var report pep.Report
	release := s.newRelease()
	apply := func(dst io.Writer, src io.Reader) (err error) {
		// An update in place starts again if the file changed, and the attempt before it was not stored.
		if err := release.retract(); err != nil {
			return err
		}
		report, err = release.enforcer.Patch(c.Context(), request, dst, src, bytes.NewReader(patch), options...)
		return release.enforced(err)
	}
	if inPlace {
		err = atomicfile.Update(input, func(dst io.Writer, current []byte) error { return apply(dst, bytes.NewReader(current)) })
	} else {
		err = convert(c.Command, input, c.output, limitOf(c.output, fileOf(input), fileOf(c.patch)), apply)
	}
	return c.conclude(input, report, release.delivered(err))
}

// protect lets a patch in place replace its document, unless that is another input too.
func (c *patchCommand) protect(s *setup, input string, inPlace bool) error {
	if !inPlace {
		return s.protect(input, c.output)
	}
	return s.inputs.CheckOutput(input)
}

// readPatch checks the patch on its own, so that its mistakes are reported under its name.
func (c *patchCommand) readPatch(s *setup) (patch []byte, err error) {
	err = withInput(c.Command, c.patch, func(src io.Reader) error {
		if patch, err = io.ReadAll(src); err != nil {
			return err
		}
		_, err = xmlpatch.Parse(bytes.NewReader(patch), s.limits())
		return err
	})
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
