# What a mask changes in a view, and what readers and writers of that view get.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><schema id="s" root="r"/>
    <policy id="all"><subject role="u"/><object schema="s"/>
      <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
    <policy id="d"><subject role="u"/><object schema="s" xpath="//h"/>
      <operation name="read"/><permission type="deny"/></policy>
    <policy id="m"><subject role="u"/><object schema="s" xpath="//a | //t/text()"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="partial"><parameter name="right" value="2"/></mask></policy>
    <policy id="um"><subject role="u"/><object schema="s" xpath="//open"/>
      <operation name="read"/><permission type="unmask"/></policy>
  </policies>
cases:
  - name: attributes and text are masked, and elements stay
    rule: mask-values
    paper: '5.4'
    document: <r><a k="1234">5678<b>abc</b></a></r>
    view: <r><a k="**34">**78<b>*bc</b></a></r>

  - name: a masked comment or processing instruction goes
    rule: mask-values
    paper: '5.4'
    document: <r><a><!--note--><?pi data?></a><!--kept--></r>
    view: <r><a/><!--kept--></r>

  - name: xsi:type and xsi:nil stay as they are
    rule: mask-values
    paper: '5.4'
    document: <r xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><a i:type="Code" i:nil="true" type="Code"/></r>
    view: <r xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><a i:type="Code" i:nil="true" type="**de"/></r>

  - name: white space around a value is dropped first
    rule: mask-values
    paper: '5.4'
    document: <r><a k=" 1234 ">  12 34  </a></r>
    view: <r><a k="**34">***34</a></r>

  - name: a value of white space alone stays as it is
    rule: mask-values
    paper: '5.4'
    document: <r><a k="" v="  "> </a></r>
    view: <r><a k="" v="  "> </a></r>

  - name: text is one value across comments and processing instructions, and stands first
    rule: mask-values
    paper: '5.4'
    document: <r><t>12<!--c-->34<?pi?>56</t></r>
    view: <r><t>****56<!--c--><?pi?></t></r>

  - name: text is one value across a hidden element
    rule: mask-values
    paper: '5.4'
    document: <r><t>123<h>x</h>456</t></r>
    view: <r><t>****56</t></r>
    twin: <r><t>987656</t></r>

  - name: a shown element parts two values
    rule: mask-values
    paper: '5.4'
    document: <r><t>123<b/>456</t></r>
    view: <r><t>*23<b/>*56</t></r>

  - name: CDATA sections and references are part of the masked value
    rule: mask-values
    paper: '5.4'
    document: <r><t>1<![CDATA[23]]>&#52;</t></r>
    view: <r><t>**34</t></r>

  - name: text under another mask is another value
    rule: mask-values
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="/r/text()[1]"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
        <policy id="n"><subject role="u"/><object schema="s" xpath="/r/text()[2]"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    document: <r>123<!--c-->456</r>
    view: <r>*23<!--c-->***</r>

  - name: a mask applies where the structure is kept
    rule: mask-values
    paper: '5.4'
    document: <r><h>1</h><a>1234</a></r>
    keep_structure: true
    view: <r><h/><a>**34</a></r>

  - name: a query sees only the masked value
    rule: mask-readers
    paper: '5.4'
    document: <r><a k="5678">1234</a></r>
    queries:
      'string(/r)': '**34'
      'count(//a[. = 1234 or @k = 5678])': '0'
      'count(//a[@k = ''**78''])': '1'

  - name: two values that end alike give the same view
    rule: mask-readers
    paper: '5.4'
    document: <r><a>1234</a></r>
    twin: <r><a> 9<!--c-->934</a></r>
    never: ['1234']

  - name: each recipient decrypts their own masked view
    rule: mask-readers
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <user id="ana" roles="u"/><user id="ben" roles="p"/><user id="cy" roles="q"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
        <policy id="um"><subject role="p"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="unmask"/></policy>
        <policy id="n"><subject role="q"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    roles: []
    document: <r><a k="secret-1">secret-2</a></r>
    views:
      ana: <r><a k="******-1">******-2</a></r>
      ben: <r><a k="secret-1">secret-2</a></r>
      cy: <r><a k="***">***</a></r>
    never: ['secret-1', 'secret-2']

  - name: an echo goes only for the recipients who have the mask
    rule: mask-readers
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <user id="ana" roles="u"/><user id="ben" roles="p"/><user id="cy" roles="q"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="p"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant" everywhere="true"/></policy>
      </policies>
    roles: []
    document: <r><a>secret</a><b>a secret here</b></r>
    views:
      ana: <r><a>secret</a><b>a secret here</b></r>
      ben: <r><a>***</a><b>a *** here</b></r>
    never: [secret]

  - name: a fake read keeps a masked value that is valid, and fakes one that is not
    rule: mask-readers
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r" location="r.xsd"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a | //n"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
      </policies>
    files:
      r.xsd: |
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
          <xs:element name="r"><xs:complexType><xs:sequence>
            <xs:element name="a" type="xs:string"/><xs:element name="n" type="xs:int"/>
          </xs:sequence></xs:complexType></xs:element>
        </xs:schema>
    document: <r><a>secret</a><n>8765431</n></r>
    fake: <r><a>****et</a><n>~[+-]?[0-9]+</n></r>
    twin: <r><a>socket</a><n>1111131</n></r>
    never: ['8765431']

  - name: a fake read replaces echoes, and fakes a withheld value
    rule: mask-readers
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r" location="r.xsd"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//n"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="generalize" everywhere="true"><parameter name="to" value="year"/></mask></policy>
      </policies>
    files:
      r.xsd: |
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
          <xs:element name="r"><xs:complexType><xs:sequence>
            <xs:element name="a" type="xs:string"/><xs:element name="n" type="xs:int"/>
          </xs:sequence></xs:complexType></xs:element>
        </xs:schema>
    document: <r><a>call 8765431</a><n>8765431</n></r>
    fake: <r><a>call ***</a><n>~[+-]?[0-9]+</n></r>
    never: ['8765431']

  - name: a write beside a masked value keeps the real one
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    replace:
      select: //n/text()
      value: Lee
    result: <r><p><n>Lee</n><a k="5678">1234</a></p></r>

  - name: a masked text may be replaced
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    replace:
      select: //a/text()
      value: '9'
    result: <r><p><n>Ann</n><a k="5678">9</a></p></r>

  - name: a masked attribute may be replaced
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    replace:
      select: //a/@k
      value: '9'
    result: <r><p><n>Ann</n><a k="9">1234</a></p></r>

  - name: a masked value may be deleted
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    delete: //a
    result: <r><p><n>Ann</n></p></r>

  - name: a mask is no grant to write
    rule: mask-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
      </policies>
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    replace:
      select: //a/text()
      value: '9'
    outcome: denied

  - name: a subtree that holds a masked value is not replaced
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    replace:
      select: //p
      xml: <p><n>Lee</n><a k="**78">**34</a></p>
    outcome: denied

  - name: a subtree whose values are unmasked is replaced
    rule: mask-write
    paper: '5.4'
    document: <r><a><open>1</open></a></r>
    replace:
      select: //open
      xml: <open>2</open>
    result: <r><a><open>2</open></a></r>

  - name: a selector does not see the real value
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    delete: //a[. = '1234']
    outcome: no-target

  - name: a selector sees the masked value
    rule: mask-write
    paper: '5.4'
    document: <r><p><n>Ann</n><a k="5678">1234</a></p></r>
    delete: //a[. = '**34']/@k
    result: <r><p><n>Ann</n><a>1234</a></p></r>

  - name: every piece of a masked text is deleted
    rule: mask-write
    paper: '5.4'
    document: <r><t>12<!--c-->34</t></r>
    delete: //t/text()
    result: <r><t><!--c--></t></r>

  - name: no text is joined to a masked text
    rule: mask-write
    paper: '5.4'
    document: <r><t>1234</t></r>
    add:
      select: //t
      xml: '5'
    outcome: denied

  - name: a subtree that holds an echo is not replaced
    rule: mask-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant" everywhere="true"/></policy>
      </policies>
    document: <r><a>Ann</a><b>to Ann</b></r>
    replace:
      select: //b
      xml: <b>to ***</b>
    outcome: denied
