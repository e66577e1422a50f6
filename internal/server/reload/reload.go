// Package reload keeps a policy set in step with its files, all at once or not at all.
//
// It polls the files' content. Change events miss swapped symbolic links and
// network file systems, and say nothing about when a copy is complete.
package reload

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xxacf/xxacf/pdp"
)

// Changed files are loaded once they have stayed the same for this many polls.
// A folder that has lost a file is more likely to be in the middle of a copy.
const (
	quietPolls          = 2
	quietPollsAfterLoss = 20
)

var errManifestGone = errors.New(manifestName + " has gone from the policy folder; put it back, or ask for a reload")

// Watcher is safe for concurrent use.
type Watcher struct {
	path    string
	options []pdp.Option
	report  func(version string, err error)
	current atomic.Pointer[pdp.PolicySet]

	mu             sync.Mutex
	loaded, seen   *snapshot
	unchangedPolls int
	judged         bool
	problem        error
}

// New loads the policies at path. report learns the outcome of each later reload.
func New(path string, options []pdp.Option, report func(version string, err error)) (*Watcher, error) {
	w := &Watcher{path: path, options: options, report: report}
	w.seen, w.judged = stableSnapshot(func() *snapshot { return take(path) }), true
	if err := w.load(w.seen); err != nil {
		return nil, err
	}
	return w, nil
}

// Current returns the set in force. Use one for the whole of a request.
func (w *Watcher) Current() *pdp.PolicySet { return w.current.Load() }

// Problem says why the files are not the set in force, if they were refused.
func (w *Watcher) Problem() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.problem
}

// Reload loads the files now, even if they have not changed.
func (w *Watcher) Reload() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.seen = stableSnapshot(func() *snapshot { return take(w.path) })
	w.conclude(w.load(w.seen))
	return w.problem
}

// Run polls until ctx ends. The pause follows each poll, so slow ones never bunch up.
func (w *Watcher) Run(ctx context.Context, interval time.Duration) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(interval):
			w.poll()
		}
	}
}

func (w *Watcher) poll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	now := take(w.path)
	w.unchangedPolls++
	if !now.equal(w.seen) {
		w.seen, w.unchangedPolls, w.judged = now, 0, false
	}
	switch {
	case w.judged || w.unchangedPolls < w.patience(now):
	case now.err == nil && w.loaded.vouchedFor && !now.vouchedFor:
		w.conclude(errManifestGone)
	default:
		w.conclude(w.load(now))
	}
}

func (w *Watcher) patience(now *snapshot) int {
	switch {
	case now.vouchedFor:
		return 0
	case now.err == nil && now.lacksFileOf(w.loaded):
		return quietPollsAfterLoss
	}
	return quietPolls
}

func (w *Watcher) conclude(err error) {
	w.judged, w.problem = true, err
	w.report(w.Current().Version(), err)
}

// load compiles the very bytes that were seen to be at rest.
func (w *Watcher) load(s *snapshot) error {
	if s.err != nil {
		return s.err
	}
	files := make([]pdp.File, len(s.sources))
	for i, source := range s.sources {
		files[i] = pdp.File(source)
	}
	set, err := pdp.ParseFiles(files, w.options...)
	if err != nil {
		return err
	}
	w.loaded = s
	w.current.Store(set)
	return nil
}
