package policyfile

import (
	"errors"
	"regexp"
	"strconv"

	"github.com/xxacf/xxacf/pdp"
)

// unsaved is the name of a file that is loaded without being shown.
const unsaved = "policyfile"

var position = regexp.MustCompile(`\b` + unsaved + `:(\d+):\d+`)

// Load returns the set, ready to decide. Locations are relative to the working directory,
// or to the root of [pdp.WithFS]. Mistakes come as a [*pdp.LoadError], in which each
// message begins with the value that it is about, such as Policies[3] "clerks-read".
func (s Set) Load(options ...pdp.Option) (*pdp.PolicySet, error) {
	w := write(s, unsaved)
	file, err := w.result()
	if err != nil {
		return nil, err
	}
	loaded, err := pdp.Parse(file.Name, file.Data, options...)
	for _, p := range w.nameValues(err) {
		// A duplicate also says where the first one is.
		p.Message = position.ReplaceAllStringFunc(p.Message, w.valueAtPosition)
	}
	return loaded, err
}

// AddTo is [pdp.PolicySet.WithInstancePolicies] for a Set that holds only the policies of
// one document. It leaves base as it is, and reports mistakes as Load does.
func (s Set) AddTo(base *pdp.PolicySet, document string) (*pdp.PolicySet, error) {
	w := write(s, unsaved)
	file, err := w.result()
	if err != nil {
		return nil, err
	}
	extended, err := base.WithInstancePolicies(document, file)
	w.nameValues(err)
	return extended, err
}

// File writes the set as a policy file: to save, to merge with others in [pdp.ParseFiles], or
// for [pdp.PolicySet.WithInstancePolicies]. Equal sets give equal bytes. It refuses a value that
// is missing or that the file would not keep as it is. Other mistakes show when the file is loaded.
func (s Set) File(name string) (pdp.File, error) { return write(s, name).result() }

// nameValues puts the Go value in front of each problem that the loader found, and returns them.
func (w *writer) nameValues(err error) (named []*pdp.Problem) {
	failure, ok := errors.AsType[*pdp.LoadError](err)
	if !ok {
		return nil
	}
	for i := range failure.Problems {
		p := &failure.Problems[i]
		p.Message = w.valueAt(p.Line) + ": " + p.Message
		named = append(named, p)
	}
	return named
}

func (w *writer) valueAtPosition(text string) string {
	line, _ := strconv.Atoi(position.FindStringSubmatch(text)[1]) // valueAt takes any number
	return w.valueAt(line)
}

func (w *writer) valueAt(line int) string {
	if line < 1 || line > len(w.values) {
		return wholeSet
	}
	return w.values[line-1]
}
