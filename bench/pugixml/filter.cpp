// The benchmark's filters, tuned by hand for pugixml: load, one walk that removes, save.
// pugixml knows no namespaces, so names are compared as the documents spell them.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <pugixml.hpp>

using pugi::xml_node;

// The first letter settles most comparisons without a call.
static inline bool is(const char *text, const char *wanted) {
  return text[0] == wanted[0] && std::strcmp(text, wanted) == 0;
}

// Each filter removes an element's denied attributes, and says whether the element itself is denied.

static bool patients(xml_node element, const char *name, const char *parent) {
  if (is(name, "telecom")) {
    element.remove_attribute("value");
    return false;
  }
  return (is(name, "addr") && is(parent, "patientRole")) ||
         (is(name, "name") && is(parent, "patient")) ||
         is(name, "birthTime") ||
         (is(name, "id") && is(element.attribute("root").value(), "2.16.840.1.113883.4.1")) ||
         (is(name, "section") && element.find_child_by_attribute("code", "code", "29762-2"));
}

static bool payments(xml_node element, const char *name, const char *parent) {
  if (is(name, "party")) {
    element.remove_attribute("account");
    return false;
  }
  if (is(name, "payment")) {
    element.remove_attribute("risk");
    return is(element.attribute("status").value(), "held");
  }
  return is(name, "memo") && is(parent, "payment") && element.parent().attribute("amount").as_double() > 8000;
}

static bool invoices(xml_node element, const char *name, const char *parent) {
  if (std::strncmp(name, "cac:", 4) == 0) {
    name += 4;
    return is(name, "Contact") || is(name, "Person") ||
           (is(name, "AllowanceCharge") && is(element.child_value("cbc:ChargeIndicator"), "false"));
  }
  return (is(name, "cbc:ID") && is(parent, "cac:PayeeFinancialAccount")) || is(name, "IBAN") ||
         (is(name, "CdtrAcct") && is(parent, "CdtTrfTxInf")); // the parent tells pain from camt
}

template <bool denied(xml_node, const char *, const char *), bool commentsDenied>
static void walk(xml_node parent, const char *parentName) {
  for (xml_node node = parent.first_child(), next; node; node = next) {
    next = node.next_sibling();
    pugi::xml_node_type type = node.type();
    if (type == pugi::node_element) {
      const char *name = node.name();
      if (denied(node, name, parentName)) {
        parent.remove_child(node);
      } else {
        walk<denied, commentsDenied>(node, name);
      }
    } else if (commentsDenied && type == pugi::node_comment) {
      parent.remove_child(node);
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 3) {
    std::fputs("usage: filter patients|payments|invoices FILE\n", stderr);
    return 2;
  }
  // A view keeps white space, comments and processing instructions. Embedding saves a node for most texts.
  const unsigned flags = pugi::parse_default | pugi::parse_ws_pcdata | pugi::parse_comments | pugi::parse_pi | pugi::parse_embed_pcdata;
  pugi::xml_document document;
  // load_file reads the file into one buffer and parses it in place.
  pugi::xml_parse_result loaded = document.load_file(argv[2], flags, pugi::encoding_utf8);
  if (!loaded) {
    std::fprintf(stderr, "%s: %s\n", argv[2], loaded.description());
    return 2;
  }

  if (is(argv[1], "patients")) {
    walk<patients, true>(document, "");
  } else if (is(argv[1], "payments")) {
    walk<payments, false>(document, "");
  } else if (is(argv[1], "invoices")) {
    walk<invoices, false>(document, "");
  } else {
    std::fprintf(stderr, "no filter named %s\n", argv[1]);
    return 2;
  }

  static char buffer[1 << 16];
  std::setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
  pugi::xml_writer_file out(stdout);
  document.save(out, "", pugi::format_raw | pugi::format_no_declaration, pugi::encoding_utf8);
  // Leaving at once spares freeing the tree.
  std::_Exit(std::fflush(stdout) != 0 || std::ferror(stdout) ? 2 : 0);
}
