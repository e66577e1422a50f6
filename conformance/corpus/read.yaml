# The pruned read, and queries on its view.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
document: <r><a>1</a><b>2</b></r>
cases:
  - name: allowed nodes come unchanged and in order
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: '<r b="2" a="1">x<a>&lt;&amp;</a><!--c-->y<?p d?><b k="&quot;&#10;">é世</b></r>'
    view: '<r b="2" a="1">x<a>&lt;&amp;</a><!--c-->y<?p d?><b k="&quot;&#10;">é世</b></r>'

  - name: a refused element with nothing allowed in it is gone
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a><b k="1"><c>2</c></b></r>
    view: <r><a>1</a></r>
    twin: <r><a>1</a></r>

  - name: an allowed descendant keeps its ancestors as bare tags
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r k="0">t0<a k="1">t1<b k="2">t2<c k="3">t3</c></b></a><z>t4</z></r>
    view: <r><a><b><c k="3">t3</c></b></a></r>

  - name: an allowed attribute keeps its element as a bare tag
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><a k="1" j="2">t</a><b>u</b></r>
    view: <r><a k="1"/></r>

  - name: allowed text keeps its element as a bare tag
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a/text()"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><a k="1">1</a></r>
    view: <r><a>1</a></r>

  - name: an allowed comment keeps its element as a bare tag
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//comment()"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>t<!--c--></a></r>
    view: <r><a><!--c--></a></r>

  - name: an emptied element is written like an empty one
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//a/node()"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>t<b/></a></r>
    view: <r><a/></r>
    twin: <r><a/></r>

  - name: text closes up around a refused element
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r>x<b/>y</r>
    view: <r>xy</r>
    twin: <r>xy</r>

  - name: the read is denied when the root is gone
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="d"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    outcome: denied

  - name: an allowed comment beside the root is not enough
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/comment()"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <!--note-1--><r/>
    outcome: denied
    never: [note-1]

  - name: the DOCTYPE goes and its meaning stays
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: '<!DOCTYPE r [<!ENTITY e "text"><!ENTITY unused "secret-1"><!ATTLIST r k CDATA "v">]><r>&e;</r>'
    view: <r k="v">text</r>
    never: [DOCTYPE, secret-1]

  - name: an attribute default gets a decision
    rule: pruned-read
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <!DOCTYPE r [<!ATTLIST r k CDATA "secret-1">]><r/>
    view: <r/>
    never: [secret-1]

  - name: a refused element with a child stays as a bare tag
    rule: keep-structure
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="root"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="grant" propagation_level="0"/></policy>
      </policies>
    document: <r><a k="1">t</a><b k="2"/><c><e/></c><f><g><!--c--></g></f></r>
    keep_structure: true
    view: <r><a/><c/><f><g/></f></r>

  - name: an allowed attribute keeps a childless element
    rule: keep-structure
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="root"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="grant" propagation_level="0"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><b k="2" j="3"/></r>
    keep_structure: true
    view: <r><b k="2"/></r>

  - name: of two indentations side by side, the last stays
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"
    view: "<r>\n    <b>2</b>\n</r>"

  - name: the last indentation stays while a sibling does
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"
    view: "<r>\n  <a>1</a>\n</r>"
    twin: "<r>\n  <a>1</a>\n</r>"

  - name: the last indentation goes when no sibling is left
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/*"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"
    view: <r/>
    twin: <r/>

  - name: indentation needs no grant
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"
    view: "<r>\n  <a>1</a>\n</r>"

  - name: indentation cannot be denied
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"
    view: "<r>\n  <a>1</a>\n    <b>2</b>\n</r>"

  - name: indentation never keeps an element
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="root"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="grant" propagation_level="0"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a/text()"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: "<r><a>\n<b/>\n</a></r>"
    view: <r/>

  - name: white space with no line break is text
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><a/> <b/></r>
    decisions:
      /r/text(): Deny by d
    view: <r><a/><b/></r>

  - name: white space with no sibling is text
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a/text()"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: "<r><a>\n</a></r>"
    decisions:
      //a/text(): Permit by g
    view: "<r><a>\n</a></r>"

  - name: a query cannot test a hidden value
    rule: query
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//pin"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p><n>A</n><pin>7</pin></p></r>
    queries:
      count(//p[pin=7]): '0'
      count(//p[pin=8]): '0'
      count(//pin): '0'
      string(/r): A

  - name: positions count visible nodes
    rule: query
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//p[@h]"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p h="1">A</p><p>B</p><p>C</p></r>
    queries:
      string(/r/p[1]): B
      count(/r/p): '2'
      'count(/r/p[1]/preceding-sibling::node())': '0'

  - name: text that the view joins is one node
    rule: query
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r>x<b/>y</r>
    queries:
      count(/r/text()): '1'
      string(/r/text()): xy

  - name: a bare tag shows none of its attributes
    rule: query
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r k="0">t0<a k="1">t1<b k="2">t2<c k="3">t3</c></b></a><z>t4</z></r>
    queries:
      count(//@k): '1'
      count(//*): '4'

  - name: a line break that kept two words apart stays
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//x"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r><b>Do</b>\n<x>really </x>not</r>"
    view: "<r><b>Do</b>\nnot</r>"

  - name: a line break stays between two elements on its two sides
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//x"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r><a/>\n <x/><x/><b/>\n<x/></r>"
    view: "<r><a/>\n <b/>\n</r>"
    twin: "<r><a/>\n <b/>\n</r>"

  - name: the last of many indentations stays in front of text
    rule: indentation
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//x"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>a<x/>\n<x/>\n  <x/>b</r>"
    view: "<r>a\n  b</r>"
