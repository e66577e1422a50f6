package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoMessageQuotesAPastedSecret(t *testing.T) {
	for _, keys := range []string{
		"s3cret", "[s3cret]", "{s3cret}", "{a: s3cret}", "{a: x,s3cret}", "{a: {s3cret}}", "{a: {s3cret: x}}", "{a: [s3cret]}",
		"{a: *s3cret}", "{a: &s3cret }", "{a: !s3cret }", "{a: !!int s3cret}", "{!!int s3cret: {env: A}}", "{a: {value: s3cret}}",
		"{a: {file: x,s3cret}}", "{a: {file: s3cret, env: s3cret}}", "{a: {file: [s3cret]}}", "{a: @s3cret}", "{a: 's3cret}",
		"{s3cret: {env: A}, s3cret: {env: A}}", "{a: {}}", "{a: {env: ''}}",
		"{a: {env: s3cret}}\nplugins: [{command: SELF, pass_env: [s3cret]}]",
	} {
		_, _, err := load(t, "version: 1\nkeys: "+keys)
		require.ErrorContains(t, err, "c.yaml", keys)
		assert.NotContains(t, err.Error(), "s3cret", keys)
	}
}

func TestAKeyIsNotPassedToAPlugin(t *testing.T) {
	t.Setenv("PORT", "81")
	_, _, err := load(t, "version: 1\nkeys: {a: {env: PORT}}\nplugins: [{pass_env: [PORT], command: SELF}]")
	assert.ErrorContains(t, err, "c.yaml:3:23: this variable holds a key")
}

func TestAKeyIsARegularFile(t *testing.T) {
	c, _, err := load(t, "version: 1\nkeys: {a: {file: .}}")
	require.NoError(t, err)
	_, err = c.keys("a")
	assert.ErrorContains(t, err, "c.yaml:2:18: its file is not a regular file")
}

func TestThrowawayKeysDifferByNameAndRun(t *testing.T) {
	var one, other Config
	one.UseThrowawayKeys()
	other.UseThrowawayKeys()
	key := func(c Config, name string) []byte {
		secret, err := c.keys(name)
		require.NoError(t, err)
		return secret
	}
	assert.Equal(t, key(one, "a"), key(one, "a"))
	assert.NotEqual(t, key(one, "a"), key(one, "b"))
	assert.NotEqual(t, key(one, "a"), key(other, "a"))
}
