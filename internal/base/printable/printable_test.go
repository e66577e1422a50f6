package printable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/base/printable"
)

func TestOnlyWhatSteersATerminalIsEscaped(t *testing.T) {
	assert.Equal(t, `C:\a b\é.xml`, printable.Name(`C:\a b\é.xml`))
	assert.Equal(t, `"a\tb"`, printable.Name("a\tb"))
	assert.Equal(t, `\x1b\r\n\u007f\u009b\u202e\x9b`, printable.Line("\x1b\r\n\x7f\u009b\u202e\x9b"))
	assert.Equal(t, "a\n\t\\r", printable.Text("a\n\t\r"))
}
