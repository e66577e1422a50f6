package xpath_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func TestAVariableThatIsTakenAsANumberMustBeOne(t *testing.T) {
	numbers := []any{5, 2.5, "1000", " -3.5 ", []string{"1", "2"}}
	none := []any{"1,000", "48,1", "", "1e3", "NaN", math.NaN(), []string{"1", "x"}, time.Now()}
	find := func(path string, value any) string {
		expr, err := xpath.Compile(path, nil)
		require.NoError(t, err)
		v, err := xpath.ValueOf(value)
		require.NoError(t, err)
		three, _ := xpath.ValueOf(3)
		return expr.FindNonNumber(map[string]xpath.Value{"v": v, "three": three})
	}
	for _, path := range []string{
		"//p[@a > $v]", "//p[$v <= @a]", "//p[@a = $v + 1]", "//p[@a = -$v]", "//p[@a mod $v]", "//p[count(q) = $v]", "//p[$v != 3]",
		"//p[position() = $v]", "//p[$three = $v]", "//p[substring(., $v) = 'x']", "//p[substring(., 1, $v)]", "//p[floor($v)]",
		"//p[@a = number($v)]", "(//p)[q[not(r[@a >= $v])]] | //s", "//p[false() and @a > $v]",
	} {
		for _, value := range numbers {
			assert.Empty(t, find(path, value), "%s with %#v", path, value)
		}
		for _, value := range none {
			assert.Equal(t, "v", find(path, value), "%s with %#v", path, value)
		}
	}
	for _, c := range []struct {
		path  string
		value any
		want  string
	}{
		{"//p[@a = $v]", "1,000", ""},
		{"//p[contains(@a, $v) or substring($v, 2) = @a]", "1,000", ""},
		{"//p[@a > string-length($v)]", "1,000", ""},
		{"//p[@a > translate($v, ',', '')]", "1,000", ""},
		{"//p[@a > normalize-space($v)]", "1,000", "v"},
		{"//p[@a > substring-before($v, '-')]", "5", "v"},
		{"//p[@a > $v div $v]", 0, "v"},
		{"//p[@a > $v]", true, "v"},
		{"//p[$v = 1]", true, ""},
		{"//p[@a > $v]", []string{}, "v"},
		{"//p[$v = 3 or sum($v) > 1]", []string{}, ""},
		{"//p[sum($v) > 1]", []string{"1", ""}, "v"},
	} {
		assert.Equal(t, c.want, find(c.path, c.value), "%s with %#v", c.path, c.value)
	}
}
