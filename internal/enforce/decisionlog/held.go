package decisionlog

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Held is the log of one request whose result can still be lost after the policies have
// allowed it: by a failed rename, for one. It keeps the lines until then, to keep the log true.
type Held struct {
	log     *Log
	delays  bool
	records []Record
}

// Watch passes each line on at once, for a result that goes out while it is made.
func Watch(log *Log) *Held { return &Held{log: log} }

// Hold passes no line on before Enforced, for a caller who may yet refuse what the policies allow.
func Hold(log *Log) *Held { return &Held{log: log, delays: true} }

// Write takes one line.
func (h *Held) Write(line []byte) (int, error) {
	var r Record
	if err := json.Unmarshal(line, &r); err != nil {
		return 0, err
	}
	h.records = append(h.records, r)
	if h.delays {
		return len(line), nil
	}
	if err := h.log.send(context.Background(), r); err != nil {
		return 0, err
	}
	return len(line), nil
}

// Enforced takes the outcome of making the result, and returns it or the log's error.
// After a failure the log is true already, and nothing is left to retract.
func (h *Held) Enforced(outcome error) error {
	if err := h.sendDelayed(outcome != nil); err != nil {
		outcome = err
	}
	if outcome != nil {
		h.records = nil
	}
	return outcome
}

func (h *Held) sendDelayed(failed bool) error {
	if !h.delays {
		return nil
	}
	for _, r := range h.records {
		if failed && r.allowsWrite() {
			r.Result = Failed
		}
		if err := h.log.Write(r); err != nil {
			return err
		}
	}
	return nil
}

// Delivered takes the outcome of storing or sending the result, and returns it with the log's error.
func (h *Held) Delivered(outcome error) error {
	if outcome == nil {
		return nil
	}
	if err := h.Retract(); err != nil {
		return errors.Join(outcome, err)
	}
	return outcome
}

// Retract repeats the allowed lines with the result failed.
func (h *Held) Retract() error {
	var reads, writes []Record
	for _, r := range h.records {
		switch {
		case r.allowsWrite():
			writes = append(writes, r)
		case r.allows():
			reads = append(reads, r)
		}
	}
	h.records = nil
	// The read that a write begins with did take place.
	lost := writes
	if len(writes) == 0 {
		lost = reads
	}
	for _, r := range lost {
		r.Result = Failed
		if err := h.log.Write(r); err != nil {
			return err
		}
	}
	return nil
}

func (r Record) allows() bool { return r.Event == Decision && r.Result == Allowed }

func (r Record) allowsWrite() bool { return r.allows() && r.Operation != policy.Read.Name }
