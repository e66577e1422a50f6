package examples_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

func read(t *testing.T, example, role, record string) (string, pep.Report) {
	t.Helper()
	key := pdp.WithKeys(func(string) ([]byte, error) { return []byte(strings.Repeat("test", 8)), nil })
	policies, err := pdp.Load(testenv.Repo("examples", example, "policies.xml"), key)
	require.NoError(t, err)
	var view strings.Builder
	report, err := pep.New(policies).Read(t.Context(), pdp.Request{Roles: []string{role}}, &view, strings.NewReader(record))
	require.NoError(t, err)
	require.Empty(t, report.Undecided)
	return view.String(), report
}

func records(t *testing.T) (samples []testenv.Sample) {
	for _, sample := range testenv.Samples(t) {
		if sample.Family == "cda" {
			samples = append(samples, sample)
		}
	}
	require.NotEmpty(t, samples)
	return samples
}

// values maps paths such as /a[1]/b[2]/@c and /a[1]/text() to what stands there.
type values map[string]string

// valuesOf uses the standard library's parser, so that the checks share nothing with what they judge.
func valuesOf(t *testing.T, document string) values {
	t.Helper()
	found, counts, paths := values{}, map[string]int{}, []string{""}
	decoder := xml.NewDecoder(strings.NewReader(document))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		require.NoError(t, err)
		path := paths[len(paths)-1]
		switch token := token.(type) {
		case xml.StartElement:
			path += "/" + token.Name.Local
			counts[path]++
			path += fmt.Sprintf("[%d]", counts[path])
			paths = append(paths, path)
			for _, a := range token.Attr {
				found[path+"/@"+a.Name.Local] = a.Value
			}
		case xml.EndElement:
			paths = paths[:len(paths)-1]
		case xml.CharData:
			found[path+"/text()"] += " " + string(token)
		case xml.Comment:
			found[path+"/comment()"] += " " + string(token)
		case xml.ProcInst:
			found[path+"/processing-instruction()"] += " " + string(token.Inst)
		}
	}
}

var position = regexp.MustCompile(`\[\d+\]`)

// at returns the values that are not blank, and whose paths without positions match a pattern.
func (v values) at(pattern string) values {
	found, matches := values{}, regexp.MustCompile(pattern).MatchString
	for path, value := range v {
		if strings.TrimSpace(value) != "" && matches(position.ReplaceAllString(path, "")) {
			found[path] = strings.TrimSpace(value)
		}
	}
	return found
}

var punctuation = regexp.MustCompile(`[^\pL\pN]+`)

func words(text string) string {
	return " " + strings.TrimSpace(punctuation.ReplaceAllString(strings.ToLower(text), " ")) + " "
}

// holding lists the places that have one of the secrets as whole words, in any case and punctuation.
func (v values) holding(secrets []string) (places []string) {
	var wanted []string
	for _, secret := range secrets {
		if strings.TrimSpace(words(secret)) != "" {
			wanted = append(wanted, words(secret))
		}
	}
	for path, value := range v {
		text := words(value)
		for _, secret := range wanted {
			if strings.Contains(text, secret) {
				places = append(places, fmt.Sprintf("%q in %s", secret, path))
			}
		}
	}
	return places
}
