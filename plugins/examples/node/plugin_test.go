package node_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/plugins/plugintest"
)

func TestPluginInAnotherLanguage(t *testing.T) {
	config := plugins.Config{Command: testenv.Tool(t, "node"), Args: []string{"plugin.js"}}
	plugintest.Conform(t, config)
	plugin := plugintest.Start(t, config)
	inDomain := func(email any) (bool, error) {
		return plugin.Evaluate("email-domain", plugintest.Call{
			Parameters: map[string][]string{"domain": {"example.org", "пример.срб"}},
			Request:    pip.Request{Attributes: pip.Attributes{"subject.email": email}},
		})
	}
	for email, want := range map[string]bool{"a@Example.ORG": true, "ана@пример.срб": true, "a@example.org@other.test": false} {
		got, err := inDomain(email)
		require.NoError(t, err)
		assert.Equal(t, want, got, email)
	}
	_, err := inDomain(7)
	assert.ErrorContains(t, err, "subject.email is not an address")
	_, err = plugin.Evaluate("email-domain", plugintest.Call{})
	assert.ErrorContains(t, err, "parameter domain is required")

	seen := map[string]bool{}
	for _, request := range []plugins.Fake{{Seed: math.MaxUint64}, {Seed: math.MaxUint64 - 1}, {Seed: math.MaxUint64, Attempt: 1}} {
		value, err := plugin.Generate("ticket", request)
		require.NoError(t, err)
		assert.Regexp(t, `^T-\d{6}$`, value)
		seen[value] = true
	}
	assert.Len(t, seen, 3)
}
