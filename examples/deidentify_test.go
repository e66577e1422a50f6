package examples_test

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/pep"
)

const (
	codes      = `/@(code|codeSystem|unit|classCode|moodCode|nullFlavor|ID|IDREF|referencedObject)$|/(templateId|typeId)/@`
	patientIDs = `<id nullFlavor="UNK"/>(\s*<id [^>]*>)*`
)

var nonDigits = regexp.MustCompile(`\D`)

// identifiers returns the patient's names, ids, streets and telecom values in several spellings.
func identifiers(record values) (found []string) {
	for _, name := range record.at(`/patientRole/patient/name(/given|/family)?/text`) {
		found = append(found, strings.Fields(name)...)
	}
	found = slices.AppendSeq(found, maps.Values(record.at(`/patientRole/(id/@extension|addr(/streetAddressLine|/streetName)?/text)`)))
	for path, root := range record.at(`/patientRole/id/@root`) {
		if record[strings.TrimSuffix(path, "root")+"extension"] == "" {
			found = append(found, root)
		}
	}
	for _, telecom := range record.at(`/patientRole/telecom/@value`) {
		found = append(found, telecom[strings.Index(telecom, ":")+1:])
		digits := nonDigits.ReplaceAllString(telecom, "")
		if n := len(digits); n >= 10 {
			found = append(found, digits[n-10:], digits[n-7:n-4]+" "+digits[n-4:])
		}
	}
	return slices.DeleteFunc(found, func(s string) bool { return len(strings.Trim(s, ".")) < 2 })
}

func dayOf(value string) (day time.Time, isDay bool) {
	day, err := time.Parse("20060102", value[:min(len(value), 8)])
	return day, err == nil && day.Year() > 1850 && day.Year() < 2100
}

// checkDeidentified returns the days by which the dates moved.
func checkDeidentified(t *testing.T, source, view string) (offset int) {
	record, shown := valuesOf(t, source), valuesOf(t, view)
	assert.Equal(t, record.at(codes), shown.at(codes))
	open := maps.Clone(shown)
	for path := range shown.at(codes) {
		delete(open, path)
	}
	offsets, spellings := map[int]bool{}, map[string]bool{}
	for path, value := range record.at(`/@value$`) {
		before, isDay := dayOf(value)
		after, isShown := dayOf(shown[path])
		switch {
		case record[strings.TrimSuffix(path, "value")+"unit"] != "":
			assert.Equal(t, record[path], shown[path], path)
			delete(open, path)
		case isDay && isShown:
			offset = int(after.Sub(before).Hours() / 24)
			offsets[offset] = true
			for _, layout := range []string{"20060102", "2006-01-02", "01/02/2006", "1/2/2006", "January 2, 2006", "Jan 2, 2006", "2 Jan 2006"} {
				spellings[before.Format(layout)] = true
			}
		}
	}
	assert.Len(t, offsets, 1)
	assert.NotZero(t, offset)
	assert.Empty(t, open.holding(identifiers(record)))
	assert.Empty(t, open.at(`text\(\)|@displayName`).holding(slices.Collect(maps.Keys(spellings))))
	return offset
}

func withheld(report pep.Report) (values int) {
	for _, w := range report.Withheld {
		values += w.Values
	}
	return values
}

func TestDeidentifyingPublicRecords(t *testing.T) {
	for _, sample := range records(t) {
		t.Run(filepath.Base(sample.Document), func(t *testing.T) {
			source := xsdtest.Read(t, sample.Document)
			view, report := read(t, "deidentify", "researcher", source)
			require.NotEmpty(t, identifiers(valuesOf(t, source)))
			checkDeidentified(t, source, view)
			impossibleDates := strings.Count(source, `value="200130311"`) + strings.Count(source, `value="20100431"`)
			assert.Equal(t, impossibleDates, withheld(report))
			assert.Equal(t, []string{""}, xsdtest.Lint(t, sample.Schema, view))
		})
	}
}

// variants returns the example's record as other systems might write it.
func variants(t *testing.T) map[string]string {
	source := xsdtest.Read(t, testenv.Repo("examples", "deidentify", "record.xml"))
	with := func(pattern, replacement string) string {
		require.Regexp(t, pattern, source)
		return regexp.MustCompile(pattern).ReplaceAllString(source, replacement)
	}
	return map[string]string{
		"as it is":     source,
		"plain name":   with(`<prefix>.*</family>`, "Marisol Quillfeather"),
		"short name":   with(`Marisol`, "Bo"),
		"only a root":  with(patientIDs, `<id root="7c1f0a52-93be-4d6a-8e07-5b2c9d41f6aa"/>`),
		"no id":        with(patientIDs, `<id nullFlavor="UNK"/>`),
		"two patients": with(`</recordTarget>`, `$0<recordTarget><patientRole><id root="2.999.9"/><patient><name><given>Scan</given></name></patient></patientRole></recordTarget>`),
		"no XML body":  with(`(?s)<structuredBody>.*</structuredBody>`, `<nonXMLBody><text>UXVpbGxmZWF0aGVy</text></nonXMLBody>`),
	}
}

func TestDeidentifyingTheExampleRecord(t *testing.T) {
	offsets := map[string]int{}
	for name, source := range variants(t) {
		t.Run(name, func(t *testing.T) {
			view, report := read(t, "deidentify", "researcher", source)
			offsets[name] = checkDeidentified(t, source, view)
			assert.Empty(t, report.Withheld)
			assert.NotRegexp(t, `(?i)quillfeather|larkspur|tobias|UXVpbGxm`, view)
			assert.Len(t, valuesOf(t, view).at(`Time/.*@value|/time/@value`), len(valuesOf(t, source).at(`Time/.*@value|/time/@value`)))
			if name == "as it is" {
				assert.Contains(t, view, "born ***, has had asthma since ***.")
				assert.Contains(t, view, `displayName="Peak flow of ***"`)
				assert.Contains(t, view, `<reference value="#p1"/>`)
			}
		})
	}
	assert.Equal(t, offsets["as it is"], offsets["plain name"], "the id alone decides")
	assert.NotEqual(t, offsets["as it is"], offsets["only a root"])
	assert.NotEqual(t, offsets["only a root"], offsets["no id"])
}

func TestViewsOfTheExampleRecordAreValid(t *testing.T) {
	for name, source := range variants(t) {
		view, _ := read(t, "deidentify", "researcher", source)
		assert.Equal(t, []string{"", ""}, xsdtest.Lint(t, records(t)[0].Schema, source, view), name)
	}
}
