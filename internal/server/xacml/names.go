package xacml

import (
	"regexp"
	"slices"
	"strings"
)

const (
	workflowCategory = "urn:xxacf:category:workflow"

	currentTime, currentDate = "env.current-time", "env.current-date"
)

// categoryOf maps the first part of a dotted name to its category.
var categoryOf = map[string]string{
	"subject": subjectCategory, "resource": resourceCategory, "action": actionCategory,
	"env": environmentCategory, "workflow": workflowCategory,
}

// standard gives the XACML ids of attributes that XXACF has its own names for.
var standard = map[string]missingAttribute{
	"subject.id":    {subjectCategory, "urn:oasis:names:tc:xacml:1.0:subject:subject-id", xsd + "string"},
	"subject.roles": {subjectCategory, "urn:oasis:names:tc:xacml:2.0:subject:role", xsd + "string"},
	"resource.id":   {resourceCategory, "urn:oasis:names:tc:xacml:1.0:resource:resource-id", xsd + "string"},
	"action.name":   {actionCategory, "urn:oasis:names:tc:xacml:1.0:action:action-id", xsd + "string"},
}

// oasisPrefix takes any version, since clients mix them up.
var oasisPrefix = regexp.MustCompile(`^urn:oasis:names:tc:(?:xacml|acal):\d\.\d:`)

// oasisSpaces maps OASIS categories, without their prefix, to the first part of a dotted name.
var oasisSpaces = map[string]string{
	"subject-category:access-subject": "subject", "attribute-category:resource": "resource",
	"attribute-category:action": "action", "attribute-category:environment": "env",
}

// alias is an OASIS id, without its prefix, that stands for one of XXACF's names in one category.
type alias struct{ space, id, name string }

var aliases = []alias{
	{"subject", "subject:subject-id", "subject.id"},
	{"subject", "subject:role", "subject.roles"},
	{"subject", "subject:authn-locality:ip-address", "env.ip"},
	{"resource", "resource:resource-id", "resource.id"},
	{"resource", "schema-id", "resource.schema"},
	{"action", "action:action-id", "action.name"},
	{"env", "environment:current-dateTime", "env.time"},
	{"env", "environment:current-time", currentTime},
	{"env", "environment:current-date", currentDate},
}

// identifiers are the attributes that say who asks for what.
var identifiers = []string{"subject.id", "subject.roles", "subject.active_roles", "resource.id", "resource.schema", "action.name", "action.phase"}

// isBuiltIn reports whether name is one that an id must not get by merely ending like it.
func isBuiltIn(name string) bool {
	return slices.Contains(identifiers, name) || name == "env.ip" || name == "env.time" || name == currentTime || name == currentDate
}

func lastPart(uri string) string {
	return uri[strings.LastIndexAny(uri, ":/#")+1:]
}

// oasisPart returns what follows the prefix of an OASIS id, and "" for any other id.
func oasisPart(id string) string {
	prefix := oasisPrefix.FindString(id)
	if prefix == "" {
		return ""
	}
	return id[len(prefix):]
}

// isSelector looks only at the end of a long id, since it is called for each value.
func isSelector(id string) bool {
	const name = "content-selector"
	return lastPart(id[max(0, len(id)-len(name)-1):]) == name
}

// isForeign reports whether an id lies in a namespace other than that of OASIS.
func isForeign(id string) bool { return lastPart(id) != id && oasisPart(id) == "" }

func isScope(id string) bool {
	return id == "urn:oasis:names:tc:xacml:2.0:resource:scope" || id == "urn:oasis:names:tc:xacml:1.0:resource:scope"
}

// spaceOf returns the first part of the names in a category. It returns "" for
// a category that only ends like one of the request's own.
func spaceOf(category string) string {
	if category == workflowCategory {
		return "workflow"
	}
	if space, ok := oasisSpaces[oasisPart(category)]; ok {
		return space
	}
	space := lastPart(category)
	first, _, _ := strings.Cut(space, ".")
	if categoryOf[first] != "" {
		return ""
	}
	return space
}

// isDotted reports whether an id is one of XXACF's own names.
func isDotted(id string) bool {
	first, _, dotted := strings.Cut(id, ".")
	return dotted && lastPart(id) == id && categoryOf[first] != ""
}

// attributeName gives the dotted name of an attribute in a category with this
// space, or "" for one that would pass for what it is not.
func attributeName(category, space, id string) string {
	if isDotted(id) {
		rest, ofSubject := strings.CutPrefix(id, "subject.")
		if !ofSubject || space == "subject" || !isSubjectCategory(category) {
			return id
		}
		// Attributes of a recipient or a patient must not pass for those of the requester.
		return join(space, rest)
	}
	inOASIS := oasisPart(id)
	for _, a := range aliases {
		if a.space == space && (a.id == inOASIS || lastPart(a.id) == id) {
			return a.name
		}
	}
	short := lastPart(id)
	name := join(space, short)
	if short != id && isBuiltIn(name) {
		return ""
	}
	return name
}

func isSubjectCategory(category string) bool {
	return strings.Contains(category, ":subject-category:") || strings.HasSuffix(strings.ToLower(category), "subject")
}

func join(space, rest string) string {
	if space == "" {
		return ""
	}
	return space + "." + rest
}
