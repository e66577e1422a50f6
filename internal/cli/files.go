package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// withInput opens a file, or standard input for "-".
func withInput(cmd *cobra.Command, name string, use func(io.Reader) error) error {
	if name == "-" {
		return use(cmd.InOrStdin())
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return use(file)
}

// withOutput writes a file all or nothing, or standard output for "" and "-".
func withOutput(cmd *cobra.Command, name string, fill func(io.Writer) error) error {
	if name == "" || name == "-" {
		return fill(cmd.OutOrStdout())
	}
	return atomicfile.Write(name, fill)
}

// convert runs from an input to an output, which must not destroy it.
func convert(cmd *cobra.Command, input, output string, work func(dst io.Writer, src io.Reader) error) error {
	if sameFile(input, output) {
		return fmt.Errorf("-o %s would overwrite the document itself", output)
	}
	return withInput(cmd, input, func(src io.Reader) error {
		return withOutput(cmd, output, func(dst io.Writer) error { return work(dst, src) })
	})
}

func sameFile(input, output string) bool {
	in, _ := os.Stat(input) // errors show when the files are opened
	out, _ := os.Stat(output)
	return in != nil && out != nil && in.Mode().IsRegular() && os.SameFile(in, out)
}

// parse reads a whole document under the configured limits.
func (s *setup) parse(cmd *cobra.Command, name string) (doc *dom.Document, err error) {
	err = withInput(cmd, name, func(src io.Reader) error {
		doc, err = xmlio.Parse(src, xmlio.Options{Limits: s.limits()})
		return err
	})
	return doc, inFile(name, err)
}

// needs checks the number of arguments, and names them when it is wrong. A most of 0 is any number.
func needs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most > 0 && len(args) > most {
			return withHint(fmt.Errorf("%s takes %s, but got %d arguments", cmd.Name(), what, len(args)), "see '"+cmd.CommandPath()+" --help'")
		}
		return nil
	}
}
