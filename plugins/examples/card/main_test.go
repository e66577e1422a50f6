package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/plugins/plugintest"
)

func TestCardNumbers(t *testing.T) {
	config := plugintest.Build(t, ".")
	plugintest.Conform(t, config)
	plugin := plugintest.Start(t, config)
	left := func(digits string) plugintest.Call {
		return plugintest.Call{Parameters: map[string][]string{"left": {digits}}}
	}
	for value, want := range map[string]string{
		"4111 1111 1111 1111": "4111 1100 0009 1111",
		"4111 1198 7654 1111": "4111 1100 0009 1111",
		"5555-5555-5555-4444": "5555-5500-0008-4444",
		"378282246310005":     "378282000030005",
	} {
		masked, err := plugin.Mask("card", value, plugintest.Call{})
		assert.NoError(t, err)
		assert.Equal(t, want, masked)
	}
	masked, err := plugin.Mask("card", "4111111111111111", left("0"))
	assert.NoError(t, err)
	assert.Equal(t, "0000000000041111", masked)

	for _, value := range []string{"4111", "411111111111", "4111 1111 1111 111x", "41111111111111111111"} {
		_, err := plugin.Mask("card", value, left("8"))
		assert.ErrorContains(t, err, "cannot handle", value)
	}
	_, err = plugin.Mask("card", "4111111111111111", left("12"))
	assert.EqualError(t, err, "mask card: left must be a number from 0 to 8")
}
