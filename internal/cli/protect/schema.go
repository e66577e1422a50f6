package protect

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/source"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// mayNeedAsSchema goes by the file alone, since XML Schemas include each other and are
// loaded only on demand. Where the documents are schemas, such a file is an earlier output.
func (in *Inputs) mayNeedAsSchema(path string) bool {
	return isSchema(path) && !slices.ContainsFunc(in.documents, isSchema)
}

func isSchema(path string) bool {
	if path == Stdin || statRegular(path) == nil {
		return false
	}
	if strings.EqualFold(filepath.Ext(path), ".xsd") {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	root, err := source.FromReader(file, "").Open(xmlio.Limits{})
	return err == nil && root.URI == xsd.Namespace && root.Local == "schema"
}
