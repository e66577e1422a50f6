package decisionlog

import (
	"encoding/json"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Held takes the lines of one write, for a caller who may still fail to carry it out.
type Held struct{ records []Record }

// Write takes one line.
func (h *Held) Write(line []byte) (int, error) {
	var r Record
	if err := json.Unmarshal(line, &r); err != nil {
		return 0, err
	}
	h.records = append(h.records, r)
	return len(line), nil
}

// Release passes the lines on. With failed, a write that the policies allowed is logged as failed.
func (h *Held) Release(to *Log, failed bool) error {
	for _, r := range h.records {
		if failed && r.allowsWrite() {
			r.Result = Failed
		}
		if err := to.Write(r); err != nil {
			return err
		}
	}
	return nil
}

// AddFailures logs that the writes which were released as allowed have failed since.
func (h *Held) AddFailures(to *Log) error {
	writes := Held{slices.DeleteFunc(slices.Clone(h.records), func(r Record) bool { return !r.allowsWrite() })}
	return writes.Release(to, true)
}

func (r Record) allowsWrite() bool { return r.Result == Allowed && r.Operation != policy.Read.Name }
