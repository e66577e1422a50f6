package fake

import (
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// IsNotice reports whether n is the processing instruction that opens a fake view.
func IsNotice(n *dom.Node) bool {
	return n.Kind == dom.ProcInst && n.Name.Local == noticeTarget && strings.Contains(n.Value, `view="fake"`)
}
