// Package reload keeps a policy set in step with its files, all at once or not at all.
//
// It polls the files' content. Change events miss swapped symbolic links and
// network file systems, and say nothing about when a copy is complete.
package reload

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// Changed files are loaded once they have stayed the same for this many polls.
// A folder that has lost a file is more likely to be in the middle of a copy.
const (
	quietPolls          = 2
	quietPollsAfterLoss = 20
)

var errManifestGone = errors.New(manifestName + " has gone from the policy folder; put it back, or ask for a reload")

// Config describes a Watcher.
type Config struct {
	// Path is a policy file or a folder, to be loaded with Options.
	Path    string
	Options []pdp.Option

	// KeyFiles are watched too, since Options reads them in each load.
	KeyFiles []string

	// Enforcer loads and keeps the XML Schemas of each set.
	Enforcer *pep.Enforcer

	// Report learns the outcome of each reload, and Warn the warnings of each set that comes into force.
	Report func(version string, err error)
	Warn   func(message string)
}

// Watcher is safe for concurrent use.
type Watcher struct {
	config  Config
	current atomic.Pointer[pdp.PolicySet]
	problem atomic.Pointer[error]

	mu             sync.Mutex
	loaded, seen   *snapshot
	unchangedPolls int
	judged         bool

	// named lists the files that the policies led to when they were last compiled.
	named []string
}

// New loads the policies.
func New(c Config) (*Watcher, error) {
	w := &Watcher{config: c, judged: true}
	w.problem.Store(new(error))
	if err := w.loadNow(); err != nil {
		return nil, err
	}
	return w, nil
}

// Current returns the set in force. Use one for the whole of a request.
func (w *Watcher) Current() *pdp.PolicySet { return w.current.Load() }

// Problem says why the files are not the set in force, if they were refused.
func (w *Watcher) Problem() error { return *w.problem.Load() }

// Reload loads the files now, even if they have not changed.
func (w *Watcher) Reload() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	err := w.loadNow()
	w.conclude(err)
	return err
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

func (w *Watcher) look() *snapshot { return take(w.config.Path, w.named) }

func (w *Watcher) poll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	now := w.look()
	w.unchangedPolls++
	if !now.equal(w.seen) {
		w.unchangedPolls, w.judged = 0, false
	}
	w.seen = now
	switch {
	case w.judged || w.unchangedPolls < w.patience(now):
	case now.err == nil && w.loaded.vouchedFor && !now.vouchedFor:
		w.conclude(errManifestGone)
	default:
		if err := w.load(); !errors.Is(err, errChanging) {
			w.conclude(err)
		}
	}
}

func (w *Watcher) patience(now *snapshot) int {
	switch {
	case now.vouchedFor && !now.namedFilesDiffer(w.loaded):
		return 0
	case now.err == nil && !now.vouchedFor && now.lacksFileOf(w.loaded):
		return quietPollsAfterLoss
	}
	return quietPolls
}

func (w *Watcher) conclude(err error) {
	w.judged = !errors.Is(err, errChanging)
	w.problem.Store(&err)
	w.config.Report(w.Current().Version(), err)
}

func (w *Watcher) loadNow() error {
	for range maxLooks {
		w.seen = stableSnapshot(w.look)
		if err := w.load(); !errors.Is(err, errChanging) {
			return err
		}
	}
	return errChanging
}

// load compiles the very policies that were last seen. The compiler reads the files that they
// name by itself, so the result counts only if those were seen before it, and the same after it.
func (w *Watcher) load() error {
	before := w.seen
	if before.err != nil {
		return before.err
	}
	set, schemas, err := w.compile(before.sources)
	w.named = slices.Concat(policy.AreaFiles(before.sources), schemas.Files, w.config.KeyFiles)
	after := w.look()
	if !before.lookedAtAll(w.named) || before.namedFilesDiffer(after) {
		if before.equal(after) {
			w.seen = after // the next look checks that the newly named files are at rest
		}
		return errChanging
	}
	if err != nil {
		return err
	}
	w.loaded = before
	w.current.Store(set)
	for _, warning := range schemas.Warnings {
		w.config.Warn(warning)
	}
	return nil
}

func (w *Watcher) compile(sources []policy.Source) (*pdp.PolicySet, pep.SchemaReport, error) {
	files := make([]pdp.File, len(sources))
	for i, source := range sources {
		files[i] = pdp.File(source)
	}
	set, err := pdp.ParseFiles(files, w.config.Options...)
	if err != nil {
		return nil, pep.SchemaReport{}, err
	}
	return w.config.Enforcer.LoadSchemas(set)
}
