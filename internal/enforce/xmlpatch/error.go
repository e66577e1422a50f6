package xmlpatch

import (
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// ErrorName is the name of an error element of RFC 5261 §5.1.
type ErrorName string

// The names in use. The RFC's other two say that id() or xml:id is not supported.
const (
	InvalidAttributeValue       ErrorName = "invalid-attribute-value"
	InvalidCharacterSet         ErrorName = "invalid-character-set"
	InvalidDiffFormat           ErrorName = "invalid-diff-format"
	InvalidEntityDeclaration    ErrorName = "invalid-entity-declaration"
	InvalidNamespacePrefix      ErrorName = "invalid-namespace-prefix"
	InvalidNamespaceURI         ErrorName = "invalid-namespace-uri"
	InvalidNodeTypes            ErrorName = "invalid-node-types"
	InvalidPatchDirective       ErrorName = "invalid-patch-directive"
	InvalidRootElementOperation ErrorName = "invalid-root-element-operation"
	InvalidWhitespaceDirective  ErrorName = "invalid-whitespace-directive"
	InvalidXMLPrologOperation   ErrorName = "invalid-xml-prolog-operation"
	UnlocatedNode               ErrorName = "unlocated-node"
)

// Error is a fault of the patch. It tells nothing about hidden nodes. A denial,
// a cancelled request and a failure to read are not of this type.
type Error struct {
	Name  ErrorName
	Cause error
}

func (e *Error) Error() string { return string(e.Name) + ": " + e.Cause.Error() }

func (e *Error) Unwrap() error { return e.Cause }

func (name ErrorName) errorf(format string, args ...any) error {
	return &Error{name, fmt.Errorf(format, args...)}
}

var syntaxErrorNames = map[xmlio.ErrorKind]ErrorName{
	xmlio.Malformed:        InvalidDiffFormat,
	xmlio.OverLimit:        InvalidDiffFormat,
	xmlio.BadEncoding:      InvalidCharacterSet,
	xmlio.UnboundPrefix:    InvalidNamespacePrefix,
	xmlio.UnresolvedEntity: InvalidEntityDeclaration,
}

// NameParseError gives an error of the XML reader its name as a fault of a patch.
func NameParseError(err error) error {
	syntax, ok := errors.AsType[*xmlio.Error](err)
	if !ok {
		return fmt.Errorf("the patch cannot be read: %w", err)
	}
	return syntaxErrorNames[syntax.Kind].errorf("the patch is not well-formed: %w", err)
}

// nameEditError leaves alone an error that is no fault of the patch, or has a name already.
func nameEditError(err error) error {
	_, isNamed := errors.AsType[*Error](err)
	switch {
	case isNamed:
	case errors.Is(err, edit.ErrRootElement):
		return &Error{InvalidRootElementOperation, err}
	case errors.Is(err, edit.ErrNodeKind):
		return &Error{InvalidNodeTypes, err}
	case errors.Is(err, edit.ErrAttributeName):
		return &Error{InvalidAttributeValue, err}
	case errors.Is(err, edit.ErrProlog):
		return &Error{InvalidXMLPrologOperation, err}
	case errors.Is(err, fault.ErrLimit):
		return &Error{InvalidPatchDirective, err}
	}
	return err
}
