package collection

import (
	"net/http"
	"slices"
	"strings"
)

// fakeMark begins the tag of a fake view.
const fakeMark = `"fake.`

var errNotModified = Refuse(http.StatusNotModified, "not modified")

// Conditions holds the tags of If-Match and If-None-Match. A header that is absent gives nil.
type Conditions struct{ match, noneMatch []string }

// ParseConditions reads the headers. A tag that is malformed matches nothing.
func ParseConditions(header http.Header) Conditions {
	return Conditions{splitTags(header.Values("If-Match")), splitTags(header.Values("If-None-Match"))}
}

func splitTags(lines []string) (tags []string) {
	for _, line := range lines {
		for tag := range strings.SplitSeq(line, ",") {
			tags = append(tags, strings.TrimSpace(tag))
		}
	}
	return tags
}

func (c Conditions) stated() bool { return c.match != nil || c.noneMatch != nil }

func (c Conditions) namesFakeView() bool {
	return slices.ContainsFunc(slices.Concat(c.match, c.noneMatch), func(tag string) bool { return strings.Contains(tag, fakeMark) })
}

// check compares with the tags of what is there now, of which a missing thing has
// none. As RFC 9110 says, only If-None-Match takes a weak tag.
func (c Conditions) check(whenUnchanged error, current ...string) error {
	holds := func(tag string) bool { return tag == "*" && current != nil || slices.Contains(current, tag) }
	if c.match != nil && !slices.ContainsFunc(c.match, holds) {
		return errPrecondition
	}
	if slices.ContainsFunc(c.noneMatch, func(tag string) bool { return holds(strings.TrimPrefix(tag, "W/")) }) {
		return whenUnchanged
	}
	return nil
}
