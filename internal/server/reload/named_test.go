package reload

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
)

const namingSchema = `<policies xmlns="urn:xxacf:policy:1"><schema id="s" root="r" location="main.xsd"/></policies>`

func schemaOf(body string) string {
	return `<schema xmlns="http://www.w3.org/2001/XMLSchema">` + body + `</schema>`
}

func rootOfType(name string) string { return schemaOf(`<element name="r" type="` + name + `"/>`) }

func watchSchema(t *testing.T) *folder {
	f := watch(t)
	f.write("s.xml", namingSchema)
	f.write("main.xsd", schemaOf(`<include schemaLocation="part.xsd"/><import namespace="urn:a" schemaLocation="unused.xsd"/>`))
	f.write("part.xsd", rootOfType("int"))
	f.after(quietPolls + 2)
	require.Equal(t, []error{nil}, f.reports)
	return f
}

func (f *folder) versionAfter(polls int) string {
	f.after(polls)
	return f.Current().Version()
}

func (f *folder) link(target, name string) {
	if err := os.Symlink(target, name); err != nil {
		f.t.Skip(err)
	}
}

func TestASetWithNoSchemaKeepsItsVersion(t *testing.T) {
	f := watch(t)
	plain, err := pdp.Load(f.dir)
	require.NoError(t, err)
	assert.Equal(t, plain.Version(), f.Current().Version())
}

func TestSchemasAreWatchedAndCountInTheVersion(t *testing.T) {
	f := watchSchema(t)
	first := f.versionAfter(10)
	assert.Len(t, f.reports, 1)
	assert.Equal(t, first, watchSchema(t).Current().Version(), "the folder does not count")
	require.Len(t, f.warnings, 1)
	assert.Contains(t, f.warnings[0], "unused.xsd")

	f.write("part.xsd", rootOfType("date"))
	assert.Equal(t, first, f.versionAfter(quietPolls))
	second := f.versionAfter(1)
	assert.NotEqual(t, first, second)
	f.write("unused.xsd", `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:a"/>`)
	assert.NotEqual(t, second, f.versionAfter(quietPolls+1))

	f.write("part.xsd", schemaOf(""))
	require.NoError(t, f.Reload())
	assert.Contains(t, f.warnings[len(f.warnings)-1], "does not declare its root")
}

func TestABrokenSchemaKeepsTheOldSet(t *testing.T) {
	f := watchSchema(t)
	good := f.Current().Version()
	for _, damage := range []func(){func() { f.write("part.xsd", rootOfType("none")) }, func() { f.remove("part.xsd") }} {
		damage()
		assert.Equal(t, good, f.versionAfter(quietPollsAfterLoss+1))
		assert.ErrorContains(t, f.Problem(), "part.xsd")
		assert.ErrorContains(t, f.Reload(), "part.xsd")
		_, err := New(f.config(f.dir))
		assert.ErrorContains(t, err, "part.xsd")
		f.write("part.xsd", rootOfType("int"))
		assert.Equal(t, good, f.versionAfter(quietPolls+2))
		assert.NoError(t, f.Problem())
	}
}

func TestASwappedLinkBringsItsOwnSchemas(t *testing.T) {
	f, next, link := watchSchema(t), watchSchema(t), filepath.Join(t.TempDir(), "current")
	next.write("part.xsd", rootOfType("date"))
	f.link(f.dir, link)
	var err error
	f.Watcher, err = New(f.config(link))
	require.NoError(t, err)
	require.NoError(t, os.Remove(link))
	f.link(next.dir, link)
	assert.Equal(t, next.versionAfter(10), f.versionAfter(10))
}

func TestAManifestCoversTheSchemasThatItLists(t *testing.T) {
	f := watchSchema(t)
	first := f.Current().Version()
	f.write(manifestName, sum("a.xml", declaring("a1"))+sum("b.xml", declaring("b1"))+sum("s.xml", namingSchema)+sum("part.xsd", rootOfType("date")))
	f.after(10)
	assert.ErrorContains(t, f.Problem(), "part.xsd does not match")
	f.write("part.xsd", rootOfType("date"))
	assert.NotEqual(t, first, f.versionAfter(10))
	assert.NoError(t, f.Problem())
}

func TestAreasAreWatched(t *testing.T) {
	f := watch(t)
	f.write("c.xml", `<policies xmlns="urn:xxacf:policy:1"><role name="c1"/><policy id="p"><subject role="c1"/><object document="d"/>
		<operation name="read"/><permission type="deny"/><condition operation="and">
		<predicate name="location"><parameter name="geojson" value="area.json"/></predicate></condition></policy></policies>`)
	assert.Equal(t, "a1 b1", f.after(10))
	assert.ErrorContains(t, f.Problem(), "area.json")
	f.write("area.json", `{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}`)
	assert.Equal(t, "a1 b1 c1", f.after(10))
	f.write("area.json", `{"type":`)
	f.after(10)
	assert.ErrorContains(t, f.Problem(), "area.json")
}

func TestADanglingLinkStopsTheLoad(t *testing.T) {
	for _, name := range []string{"c.xml", manifestName} {
		f := watch(t)
		f.link("gone", filepath.Join(f.dir, name))
		assert.ErrorContains(t, f.Reload(), name)
	}
}

func TestKeyFilesAreWatched(t *testing.T) {
	f := watch(t)
	f.write("study.key", "old")
	config := f.config(f.dir)
	config.KeyFiles = []string{filepath.Join(f.dir, "study.key")}
	var err error
	f.Watcher, err = New(config)
	require.NoError(t, err)
	first := f.Current()
	f.after(10)
	f.write("study.key", "new")
	f.after(quietPolls)
	assert.Same(t, first, f.Current())
	f.after(1)
	assert.NotSame(t, first, f.Current())
	assert.Equal(t, first.Version(), f.Current().Version(), "a version tells nothing of a key")
}
