package backend

import (
	"bytes"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// A joinedFile holds what a program reaches of one package's files with one build constraint.
type joinedFile struct {
	buildLine, doc, name string
	imports              map[string]string // their aliases, by path
	body                 []byte
}

var platformSuffix = regexp.MustCompile(`(_(amd64|darwin|windows))?\.(go|s)$`)

// carry returns the folder's copy of the runtime: only what the program can reach, in few files.
func carry(files []*runtimeFile, mentioned map[mention]bool, dest destination) (map[string][]byte, error) {
	reached, joined := reach(files, mentioned), map[string]*joinedFile{}
	for _, file := range files {
		name := carriedDir(file.importPath) + "/" + path.Base(file.importPath) + platformSuffix.FindString(file.name)
		switch j := joined[name]; {
		case !mentioned[mention{file.importPath, ""}]:
			continue
		case j == nil:
			joined[name] = &joinedFile{buildLine: file.buildLine, imports: map[string]string{}}
		case j.buildLine != file.buildLine:
			return nil, fmt.Errorf("%s/%s has a build constraint that its name does not tell", file.importPath, file.name)
		}
		joined[name].add(file, reached[file], dest)
	}
	texts := map[string][]byte{}
	for name, j := range joined {
		texts[name] = slices.Concat([]byte(dest.header(j.buildLine)+j.head()), j.body)
	}
	return texts, nil
}

func (j *joinedFile) add(file *runtimeFile, reached []*declaration, dest destination) {
	if file.syntax == nil {
		const include = "#include \"textflag.h\"\n"
		if j.body == nil {
			j.body = []byte(include)
		}
		j.body = append(j.body, bytes.Replace(file.text, []byte(include), nil, 1)...)
		return
	}
	j.name = file.syntax.Name.Name
	j.doc += string(file.text[:file.syntax.Package-file.syntax.FileStart])
	for _, d := range reached {
		j.body = append(j.body, d.text...)
		for _, spec := range d.imports {
			importPath, _ := strconv.Unquote(spec.Path.Value)
			alias := ""
			if spec.Name != nil {
				alias = spec.Name.Name + " "
			}
			if strings.HasPrefix(importPath, homeModule+"/") {
				importPath = "~" + dest.resolve(importPath) // after the standard library
			}
			j.imports[importPath] = alias
		}
	}
}

// head returns the package clause and the imports of a Go file.
func (j *joinedFile) head() string {
	if j.name == "" {
		return ""
	}
	var imports string
	for _, importPath := range slices.Sorted(maps.Keys(j.imports)) {
		carried, isCarried := strings.CutPrefix(importPath, "~")
		if isCarried && imports != "" && !strings.Contains(imports, "/"+layout.Carried) {
			imports += "\n"
		}
		imports += "\t" + j.imports[importPath] + strconv.Quote(carried) + "\n"
	}
	if imports != "" {
		imports = "\nimport (\n" + imports + ")\n"
	}
	return j.doc + "package " + j.name + "\n" + imports
}
