package reload

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pep"
)

type folder struct {
	*Watcher
	t        *testing.T
	dir      string
	reports  []error
	warnings []string
}

func declaring(role string) string {
	return `<policies xmlns="urn:xxacf:policy:1"><role name="` + role + `"/></policies>`
}

func sum(name, text string) string { return fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(text)), name) }

func watch(t *testing.T) *folder {
	f := &folder{t: t, dir: t.TempDir()}
	f.write("a.xml", declaring("a1"))
	f.write("b.xml", declaring("b1"))
	var err error
	f.Watcher, err = New(f.config(f.dir))
	require.NoError(t, err)
	return f
}

func (f *folder) config(path string) Config {
	return Config{
		Path: path, Enforcer: pep.New(nil),
		Report: func(_ string, err error) { f.reports = append(f.reports, err) },
		Warn:   func(message string) { f.warnings = append(f.warnings, message) },
	}
}

func (f *folder) write(name, text string) {
	require.NoError(f.t, os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o600))
}

func (f *folder) remove(name string) { require.NoError(f.t, os.Remove(filepath.Join(f.dir, name))) }

// after polls, and returns the roles that are then in force.
func (f *folder) after(polls int) string {
	for range polls {
		f.poll()
	}
	return strings.Join(slices.Sorted(maps.Keys((*engine.Set)(f.Current()).Policies().Roles)), " ")
}

func TestFilesAreLoadedOnceAtRest(t *testing.T) {
	f := watch(t)
	assert.Equal(t, "a1 b1", f.after(5))
	f.write("a.xml", declaring("a2"))
	assert.Equal(t, "a1 b1", f.after(quietPolls))
	f.write("b.xml", declaring("b2"))
	assert.Equal(t, "a1 b1", f.after(quietPolls))
	assert.Equal(t, "a2 b2", f.after(1))
	assert.Equal(t, []error{nil}, f.reports)
}

func TestBrokenSetIsReportedOnceAndNotLoaded(t *testing.T) {
	f := watch(t)
	f.write("a.xml", declaring("a2")[:50])
	assert.Equal(t, "a1 b1", f.after(10))
	require.Len(t, f.reports, 1)
	assert.ErrorContains(t, f.Problem(), "a.xml:1:")
	f.write("a.xml", declaring("a1"))
	assert.Equal(t, "a1 b1", f.after(10))
	assert.NoError(t, f.Problem())
}

func TestFolderThatLostAFileWaitsLonger(t *testing.T) {
	f := watch(t)
	f.remove("b.xml")
	assert.Equal(t, "a1 b1", f.after(quietPollsAfterLoss))
	assert.Equal(t, "a1", f.after(1))
	f.remove("a.xml")
	assert.Equal(t, "a1", f.after(2*quietPollsAfterLoss))
	assert.ErrorContains(t, f.Problem(), "holds no *.xml")
}

func TestManifestAdmitsOnlyTheWholeSet(t *testing.T) {
	f := watch(t)
	manifest := sum("./a.xml", declaring("a2")) + sum("*c.xml", declaring("c2"))
	f.write(manifestName, "\ufeff"+strings.ReplaceAll(manifest, "\n", "\r\n"))
	f.write("a.xml", declaring("a2"))
	assert.Equal(t, "a1 b1", f.after(50))
	assert.ErrorContains(t, f.Problem(), "b.xml does not match")
	f.remove("b.xml")
	assert.ErrorContains(t, f.Reload(), "lists c.xml")
	_, err := New(f.config(f.dir))
	assert.ErrorContains(t, err, "lists c.xml")
	f.write("c.xml", declaring("c2"))
	assert.Equal(t, "a2 c2", f.after(1))

	f.remove(manifestName)
	f.remove("c.xml")
	assert.Equal(t, "a2 c2", f.after(50))
	assert.ErrorIs(t, f.Problem(), errManifestGone)
	require.NoError(t, f.Reload())
	assert.Equal(t, "a2", f.after(0))
}

func TestOneLookIsNotEnough(t *testing.T) {
	of := func(first, second string) *snapshot {
		return &snapshot{sources: []policy.Source{{Name: "a", Data: []byte(first)}, {Name: "b", Data: []byte(second)}}}
	}
	looks := []*snapshot{of("old", "new"), of("new", "new"), of("new", "new")}
	assert.Equal(t, of("new", "new"), stableSnapshot(func() (s *snapshot) { s, looks = looks[0], looks[1:]; return s }))
	text := ""
	assert.ErrorContains(t, stableSnapshot(func() *snapshot { text += "x"; return of("", text) }).err, "keep changing")
}
