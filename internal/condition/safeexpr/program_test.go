package safeexpr_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/condition/safeexpr"
	"github.com/xxacf/xxacf/pip"
)

func TestAConditionIsTrueFalseOrAnErrorButNeverAGuess(t *testing.T) {
	subject := pip.Attributes{"subject.ward": 3, "subject.level": "9", "subject.teams": []string{"icu"}}
	for _, c := range []struct {
		condition string
		want      bool
		wantError string
	}{
		{condition: `subject.ward == 3 && "icu" in subject.teams`, want: true},
		{condition: `subject.ward > 3`, want: false},
		{condition: `has(subject.banned)`, want: false},
		{condition: `float(subject.level) < 10`, want: true},

		// Each of these is an error, where a lenient evaluator might grant access.
		{condition: `subject.banned != true`, wantError: "attribute subject.banned is absent"},
		{condition: `subject.level != 9`, wantError: "cannot compare subject.level (text) with a number"},
		{condition: `subject.level > "10"`, wantError: "differently as text and as numbers"},
		{condition: `subject.ward * 9223372036854775807 != 0`, wantError: "too large"},
		{condition: `all(1..2000000, # > 0)`, wantError: "too much memory"},
	} {
		t.Run(c.condition, func(t *testing.T) {
			program, err := safeexpr.Compile(c.condition, true)
			require.NoError(t, err)
			point, err := pip.New(pip.DefaultTimeout)
			require.NoError(t, err)
			got, err := program.Test(t.Context(), point.Begin(pip.Request{Attributes: subject}))
			assert.Equal(t, c.want, got)
			if c.wantError == "" {
				assert.NoError(t, err)
			} else {
				assert.ErrorContains(t, err, c.wantError)
			}
		})
	}
}
