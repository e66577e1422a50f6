package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"syscall"

	"github.com/xxacf/xxacf/internal/base/printable"
)

// checkedOutput is standard output. It keeps its first error, so that no command can overlook one.
type checkedOutput struct {
	out io.Writer
	err error
}

func (o *checkedOutput) Write(data []byte) (int, error) {
	if o.err != nil {
		return 0, o.err
	}
	n, err := o.out.Write(data)
	o.err = err
	if errors.Is(err, syscall.EPIPE) {
		// A reader such as head has all it wants, which needs no message.
		o.err = fmt.Errorf("%w: %w", err, failed)
	}
	return n, o.err
}

// writeReport passes on what write gives, with control characters escaped. A line feed
// cannot be told from the report's own, so the files that it may name are listed too.
func writeReport(out io.Writer, write func(io.Writer) error, files ...string) error {
	var report strings.Builder
	if err := write(&report); err != nil {
		return err
	}
	var quoted []string
	for _, name := range files {
		if shown := printable.Name(name); shown != name {
			quoted = append(quoted, name, shown)
		}
	}
	_, err := io.WriteString(out, printable.Text(strings.NewReplacer(quoted...).Replace(report.String())))
	return err
}
