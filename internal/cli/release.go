package cli

import (
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/pep"
)

// release is one request whose result can still be lost after pep has logged it
// as allowed: by a failed rename, for one. It keeps the decision log true.
type release struct {
	enforcer *pep.Enforcer
	log      io.Writer

	// lines holds what pep logged for a result that is not delivered yet.
	lines [][]byte
}

func (s *setup) newRelease() *release {
	if s.log == nil {
		return &release{enforcer: s.enforcer}
	}
	r := &release{enforcer: s.enforcer.For(s.policies), log: s.log}
	pep.WithDecisionLog(r)(r.enforcer)
	return r
}

// Write passes a line from pep on to the log.
func (r *release) Write(line []byte) (int, error) {
	r.lines = append(r.lines, slices.Clone(line))
	return r.log.Write(line)
}

// enforced takes the error of the call to pep, which logs its own failures, and returns it.
func (r *release) enforced(err error) error {
	if err != nil {
		r.lines = nil
	}
	return err
}

// delivered takes the error of the whole output, and returns it with that of the log.
func (r *release) delivered(err error) error {
	if err == nil {
		return nil
	}
	if logErr := r.retract(); logErr != nil {
		return errors.Join(err, logErr)
	}
	return err
}

// retract repeats the allowed lines with the result failed.
func (r *release) retract() error {
	var reads, writes []decisionlog.Record
	for _, line := range r.lines {
		var record decisionlog.Record
		if err := json.Unmarshal(line, &record); err != nil {
			return err
		}
		switch {
		case record.Event != decisionlog.Decision || record.Result != decisionlog.Allowed:
		case record.Operation == "read":
			reads = append(reads, record)
		default:
			writes = append(writes, record)
		}
	}
	r.lines = nil
	// The read that a patch begins with did take place.
	lost := writes
	if len(writes) == 0 {
		lost = reads
	}
	for _, record := range lost {
		record.Result = decisionlog.Failed
		if err := decisionlog.New(r.log).Write(record); err != nil {
			return err
		}
	}
	return nil
}
