package conformance

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// Report has a result for each case, in order. Reports can be joined with append.
type Report []Result

// Count sorts the cases into three groups. A case with both a failure and an unsupported action counts as failed.
func (r Report) Count() (passed, failed, unsupported int) {
	for _, result := range r {
		switch {
		case result.Passed():
			passed++
		case len(result.Failures) > 0:
			failed++
		default:
			unsupported++
		}
	}
	return passed, failed, unsupported
}

// String describes the result for people: a line, and the failures below it.
func (r Result) String() string {
	label := "ok  "
	if len(r.Failures) > 0 {
		label = "FAIL"
	} else if len(r.Unsupported) > 0 {
		label = "SKIP"
	}
	text := fmt.Sprintf("%s %s:%d: %s", label, r.Case.File, r.Case.Line, strings.ReplaceAll(r.Case.Name, "\n", " "))
	if r.Case.Rule != "" {
		text += " [" + r.Case.Rule + "]"
	}
	if r.Implementation != "" {
		text += " (" + r.Implementation + ")"
	}
	for _, failure := range r.Failures {
		text += "\n    " + strings.ReplaceAll(failure, "\n", "\n      ")
	}
	if len(r.Unsupported) > 0 {
		text += "\n    " + r.unsupportedText()
	}
	// An outside program's text must not steer the terminal.
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) && c != '\n' && c != '\t' {
			return unicode.ReplacementChar
		}
		return c
	}, text)
}

func (r Result) unsupportedText() string { return fmt.Sprintf("unsupported: %s", r.Unsupported) }

// WriteText writes each case that did not pass, and then the totals.
func (r Report) WriteText(dst io.Writer) error {
	var out bytes.Buffer
	for _, result := range r {
		if !result.Passed() {
			fmt.Fprintln(&out, result)
		}
	}
	passed, failed, unsupported := r.Count()
	fmt.Fprintf(&out, "%d passed, %d failed", passed, failed)
	if unsupported > 0 {
		fmt.Fprintf(&out, ", %d unsupported", unsupported)
	}
	out.WriteByte('\n')
	_, err := out.WriteTo(dst)
	return err
}

type junitSuite struct {
	Name     string       `xml:"name,attr"`
	Tests    int          `xml:"tests,attr"`
	Failures int          `xml:"failures,attr"`
	Skipped  int          `xml:"skipped,attr"`
	Suites   []junitSuite `xml:"testsuite"`
	Cases    []junitCase  `xml:"testcase"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	File    string     `xml:"file,attr"`
	Line    int        `xml:"line,attr"`
	Time    string     `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Skipped *junitNote `xml:"skipped"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (r Report) junitTotals(name string) junitSuite {
	_, failed, unsupported := r.Count()
	return junitSuite{Name: name, Tests: len(r), Failures: failed, Skipped: unsupported}
}

func (r Result) suiteName() string {
	if r.Implementation == "" {
		return r.Case.File
	}
	return r.Case.File + " (" + r.Implementation + ")"
}

func (r Result) junit() junitCase {
	c := junitCase{Name: r.Case.Name, Class: r.suiteName(), File: r.Case.File, Line: r.Case.Line, Time: fmt.Sprintf("%.3f", r.Elapsed.Seconds())}
	if len(r.Failures) > 0 {
		first, _, _ := strings.Cut(r.Failures[0], "\n")
		c.Failure = &junitNote{first, strings.Join(r.Failures, "\n")}
	} else if len(r.Unsupported) > 0 {
		c.Skipped = &junitNote{Message: r.unsupportedText()}
	}
	return c
}

// WriteJUnit writes JUnit XML with a test suite for each file and implementation.
// Unsupported cases are marked as skipped.
func (r Report) WriteJUnit(dst io.Writer) error {
	all := r.junitTotals("xxacf")
	for start, end := 0, 0; start < len(r); start = end {
		for end < len(r) && r[end].suiteName() == r[start].suiteName() {
			end++
		}
		suite := r[start:end].junitTotals(r[start].suiteName())
		for _, result := range r[start:end] {
			suite.Cases = append(suite.Cases, result.junit())
		}
		all.Suites = append(all.Suites, suite)
	}
	out := bytes.NewBufferString(xml.Header)
	encoder := xml.NewEncoder(out)
	encoder.Indent("", "  ")
	if err := encoder.EncodeElement(all, xml.StartElement{Name: xml.Name{Local: "testsuites"}}); err != nil {
		return err
	}
	out.WriteByte('\n')
	_, err := out.WriteTo(dst)
	return err
}
