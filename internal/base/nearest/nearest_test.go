package nearest_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/base/nearest"
)

func TestOnlyANearNameIsSuggested(t *testing.T) {
	known := []string{"a", "nurse", "nurses", "researcher", "temp"}
	for given, want := range map[string]string{
		"tmep": "temp", "TEMP": "temp", "tmp": "temp", "Nurses": "nurses", "reserchar": "researcher",
		"b": "", "": "", "team": "", "janitor": "",
	} {
		got, found := nearest.Name(given, known)
		assert.Equal(t, want, got, given)
		assert.Equal(t, want != "", found, given)
	}
}
