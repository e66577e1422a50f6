package policyfile

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pdp"
)

// wholeSet is the value that the root element comes from.
const wholeSet = "Set"

var (
	// A parser would turn literal tabs and line ends in an attribute into spaces.
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", "]]>", "]]&gt;", "\r", "&#13;")
)

// writer makes indented XML, and remembers which Go value each line comes from.
// Its methods report mistakes and carry on.
type writer struct {
	name     string
	data     []byte
	problems []pdp.Problem

	// value names the Go value that is being written, and values has that of each finished line.
	value  string
	values []string

	open []openElement
}

type openElement struct {
	tag                     string
	hasContent, hasChildren bool
}

func (w *writer) result() (pdp.File, error) {
	if len(w.problems) > 0 {
		return pdp.File{}, &pdp.LoadError{Problems: w.problems}
	}
	return pdp.File{Name: w.name, Data: w.data}, nil
}

func (w *writer) problem(format string, args ...any) {
	message := w.value + ": " + fmt.Sprintf(format, args...)
	w.problems = append(w.problems, pdp.Problem{File: w.name, Line: len(w.values) + 1, Column: 1, Message: message})
}

func (w *writer) put(markup string) {
	w.data = append(w.data, markup...)
	for range strings.Count(markup, "\n") {
		w.values = append(w.values, w.value)
	}
}

func (w *writer) newLine() { w.put("\n" + strings.Repeat("  ", len(w.open))) }

func (w *writer) current() *openElement { return &w.open[len(w.open)-1] }

func (w *writer) start(tag string) {
	if len(w.open) > 0 {
		w.beginContent()
		w.current().hasChildren = true
		w.newLine()
	}
	w.put("<" + tag)
	w.open = append(w.open, openElement{tag: tag})
}

func (w *writer) beginContent() {
	if !w.current().hasContent {
		w.put(">")
	}
	w.current().hasContent = true
}

func (w *writer) end() {
	e := *w.current()
	w.open = w.open[:len(w.open)-1]
	if !e.hasContent {
		w.put("/>")
		return
	}
	if e.hasChildren {
		w.newLine()
	}
	w.put("</" + e.tag + ">")
}

func (w *writer) text(text string) {
	if text == "" {
		return
	}
	w.checkCharacters("text", text)
	w.beginContent()
	w.put(textEscaper.Replace(text))
}

// attribute writes a value that the loader takes as it is.
func (w *writer) attribute(name, value string) {
	w.checkCharacters(name, value)
	w.put(" " + name + `="` + attributeEscaper.Replace(value) + `"`)
}

// required writes a name or a keyword. The loader trims these, which would give "ana " the rights of "ana".
func (w *writer) required(name, value string) {
	if value == "" {
		w.problem("the %s of the %s is missing", name, w.current().tag)
	}
	if value != strings.TrimSpace(value) {
		w.problem("the %s %q has white space around it", name, value)
	}
	w.attribute(name, value)
}

func (w *writer) optional(name, value string) {
	if value != "" {
		w.required(name, value)
	}
}

func (w *writer) list(name string, items []string) {
	if len(items) > 0 {
		w.attribute(name, w.join(name, items))
	}
}

// join refuses an item that the loader would read as two, or as none.
func (w *writer) join(name string, items []string) string {
	for _, item := range items {
		if item == "" || strings.ContainsFunc(item, unicode.IsSpace) {
			w.problem("the item %q of %s is empty or holds white space", item, name)
		}
	}
	return strings.Join(items, " ")
}

func (w *writer) checkCharacters(name, value string) {
	if !utf8.ValidString(value) || strings.ContainsFunc(value, isNotXML) {
		w.problem("the %s of the %s is not UTF-8, or holds a character that XML cannot", name, w.current().tag)
	}
}

func isNotXML(r rune) bool { return !dom.IsChar(r) }
