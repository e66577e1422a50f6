# Updating from an edited view. The element h and the attribute h are hidden.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u, edits]
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><role name="adds"/><role name="deletes"/><role name="replaces"/>
    <role name="edits" extends="adds deletes replaces"/>
    <schema id="s" root="r"/>
    <policy id="reads"><subject role="u"/><object schema="s"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="hides"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
      <operation name="read"/><permission type="deny"/></policy>
    <policy id="adds"><subject role="adds"/><object schema="s"/>
      <operation name="add"/><permission type="grant"/></policy>
    <policy id="deletes"><subject role="deletes"/><object schema="s"/>
      <operation name="delete"/><permission type="grant"/></policy>
    <policy id="replaces"><subject role="replaces"/><object schema="s"/>
      <operation name="replace"/><permission type="grant"/></policy>
    <policy id="keeps"><subject role="deletes"/><object schema="s" xpath="//h[@kept] | //@h[. = 'kept']"/>
      <operation name="delete"/><permission type="deny"/></policy>
    <policy id="caps"><subject role="replaces"/><object schema="s" xpath="//n[. = '99']"/>
      <operation name="replace" phase="post"/><permission type="deny"/></policy>
    <policy id="locks"><subject role="replaces"/><object schema="s" xpath="//n[. = '0']"/>
      <operation name="replace" phase="pre"/><permission type="deny"/></policy>
  </policies>
cases:
  - name: an unchanged view needs no write grant
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r h="1"><a k="2">x</a><h>y</h><!--c--></r>
    update: <r><a k="2">x</a><!--c--></r>
    result: <r h="1"><a k="2">x</a><h>y</h><!--c--></r>

  - name: added indentation is no change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r><a>x</a><h/><b/></r>
    update: "<r>\n  <a>x</a>\n  <b/>\n</r>"
    result: <r><a>x</a><h/><b/></r>

  - name: dropped indentation is no change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: "<r>\n  <a>x</a>\n  <h/>\n  <b/>\n</r>"
    update: <r><a>x</a><b/></r>
    result: "<r>\n  <a>x</a>\n  <h/>\n  <b/>\n</r>"

  - name: other prefixes are no change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r xmlns:x="urn:x"><x:a x:k="1"/></r>
    update: <r><a xmlns="urn:x" xmlns:y="urn:x" y:k="1"/></r>
    result: <r xmlns:x="urn:x"><x:a x:k="1"/></r>

  - name: another namespace is a change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r><x:a xmlns:x="urn:x"/></r>
    update: <r><x:a xmlns:x="urn:y"/></r>
    outcome: denied

  - name: the order of attributes is no change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r a="1" h="2" b="3"/>
    update: <r b="3" a="1"/>
    result: <r a="1" h="2" b="3"/>

  - name: the spelling of text is no change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r><![CDATA[a<b]]></r>
    update: <r>a&lt;b</r>
    result: <r><![CDATA[a<b]]></r>

  - name: a space in a value is a change
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r><a>x</a></r>
    update: <r><a>x </a></r>
    outcome: denied

  - name: equal siblings that come back unchanged keep what they hide
    rule: update-unchanged
    paper: '5.4'
    roles: [u]
    document: <r><p h="1">x</p><p h="2">x</p></r>
    update: <r><p>x</p><p>x</p></r>
    result: <r><p h="1">x</p><p h="2">x</p></r>

  - name: a changed text needs only replace
    rule: update-writes
    paper: '5.4'
    roles: [u, replaces]
    document: <r><a>1</a><b>2</b></r>
    update: <r><a>3</a><b>2</b></r>
    result: <r><a>3</a><b>2</b></r>

  - name: a changed attribute needs only replace
    rule: update-writes
    paper: '5.4'
    roles: [u, replaces]
    document: <r a="1"/>
    update: <r a="2"/>
    result: <r a="2"/>

  - name: a changed value is denied without replace
    rule: update-writes
    paper: '5.4'
    roles: [u]
    document: <r a="1"/>
    update: <r a="2"/>
    outcome: denied

  - name: the old value must be allowed before the change
    rule: update-writes
    paper: '5.4'
    roles: [u, replaces]
    document: <r><n>0</n></r>
    update: <r><n>1</n></r>
    outcome: denied

  - name: the new value must be allowed after the change
    rule: update-writes
    paper: '5.4'
    roles: [u, replaces]
    document: <r><n>1</n></r>
    update: <r><n>99</n></r>
    outcome: denied

  - name: a value that stays needs no grant
    rule: update-writes
    paper: '5.4'
    roles: [u, replaces]
    document: <r><n>0</n><a>1</a></r>
    update: <r><n>0</n><a>2</a></r>
    result: <r><n>0</n><a>2</a></r>

  - name: a new element and a new attribute need only add
    rule: update-writes
    paper: '5.4'
    roles: [u, adds]
    document: <r><a/><c/></r>
    update: <r k="1"><a/><b>2</b><c/></r>
    result: <r k="1"><a/><b>2</b><c/></r>

  - name: a new element is denied without add
    rule: update-writes
    paper: '5.4'
    roles: [u, deletes]
    document: <r><a/></r>
    update: <r><a/><b/></r>
    outcome: denied

  - name: a removed element and a removed attribute need only delete
    rule: update-writes
    paper: '5.4'
    roles: [u, deletes]
    document: <r k="1"><a/><b>2</b><c/></r>
    update: <r><a/><c/></r>
    result: <r><a/><c/></r>

  - name: a removed element is denied without delete
    rule: update-writes
    paper: '5.4'
    roles: [u, adds]
    document: <r><a/><b/></r>
    update: <r><a/></r>
    outcome: denied

  - name: one update adds, deletes and replaces
    rule: update-writes
    paper: '5.4'
    document: <r h="s"><a>1</a><b/><c/></r>
    update: <r><a>2</a><c/><d/></r>
    result: <r h="s"><a>2</a><c/><d/></r>

  - name: one refused write takes the others with it
    rule: update-writes
    paper: '5.4'
    document: <r><a/><b>1</b><n>1</n></r>
    update: <r><b>2</b><n>99</n></r>
    outcome: denied

  - name: a subject with no view updates nothing
    rule: update-writes
    paper: '5.4'
    roles: [edits]
    document: <r><a>1</a></r>
    update: <r><a>2</a></r>
    outcome: denied

  - name: hidden children and attributes stay in a changed element
    rule: update-hidden
    paper: '5.4'
    roles: [u, replaces]
    document: <r><p h="1" k="2"><h>3</h><a>4</a></p></r>
    update: <r><p k="5"><a>6</a></p></r>
    result: <r><p h="1" k="5"><h>3</h><a>6</a></p></r>

  - name: a hidden child stays when its visible siblings go
    rule: update-hidden
    paper: '5.4'
    document: <r><a/><h>1</h><b/></r>
    update: <r/>
    result: <r><h>1</h></r>

  - name: removing an element deletes what is hidden in it
    rule: update-hidden
    paper: '5.4'
    document: <r><p h="1"><h>2</h></p><a/></r>
    update: <r><a/></r>
    result: <r><a/></r>

  - name: removing an element needs delete on a hidden child
    rule: update-hidden
    paper: '5.4'
    document: <r><p><h kept="1"/></p><a/></r>
    update: <r><a/></r>
    outcome: denied

  - name: removing an element needs delete on a hidden attribute
    rule: update-hidden
    paper: '5.4'
    document: <r><p h="kept"/><a/></r>
    update: <r><a/></r>
    outcome: denied

  - name: an attribute is not added over a hidden one
    rule: update-hidden
    paper: '5.4'
    document: <r h="1"/>
    update: <r h="2"/>
    outcome: denied

  - name: text that is joined across a hidden element comes back unchanged
    rule: update-hidden
    paper: '5.4'
    roles: [u]
    document: <r>a<h/>b</r>
    update: <r>ab</r>
    result: <r>a<h/>b</r>

  - name: an id pairs an element whose value is now that of another
    rule: update-pairing
    paper: '5.4'
    document: <r><p id="1" h="1">x</p><p id="2" h="2">y</p></r>
    update: <r><p id="2">x</p></r>
    result: <r><p id="2" h="2">x</p></r>

  - name: an ID pairs elements
    rule: update-pairing
    paper: '5.4'
    document: <r><p xml:id="a" h="1">x</p><p xml:id="b" h="2">y</p></r>
    update: <r><p xml:id="b">x</p></r>
    result: <r><p xml:id="b" h="2">x</p></r>

  - name: a schema's key pairs elements
    rule: update-pairing
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r" location="r.xsd"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hides"><subject role="u"/><object schema="s" xpath="//@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    files: 
      r.xsd: |
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
          <xs:element name="r">
            <xs:complexType><xs:sequence><xs:element name="p" maxOccurs="unbounded">
              <xs:complexType mixed="true"><xs:attribute name="no" type="xs:string"/><xs:attribute name="h" type="xs:string"/></xs:complexType>
            </xs:element></xs:sequence></xs:complexType>
            <xs:key name="number"><xs:selector xpath="p"/><xs:field xpath="@no"/></xs:key>
          </xs:element>
        </xs:schema>
    roles: [u]
    document: <r><p no="1" h="1">x</p><p no="2" h="2">y</p></r>
    update: <r><p no="2">x</p></r>
    result: <r><p no="2" h="2">x</p></r>

  - name: keyed rows come, go and change at once
    rule: update-pairing
    paper: '5.4'
    document: <r><p id="1" h="1">x</p><p id="2" h="2">y</p></r>
    update: <r><p id="2">z</p><p id="3">w</p></r>
    result: <r><p id="2" h="2">z</p><p id="3">w</p></r>

  - name: equal content pairs the sibling that stays when the first goes
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1"><a>Ann</a><w>3</w></p><p h="2"><a>Bob</a><w>4</w></p></r>
    update: <r><p><a>Bob</a><w>4</w></p></r>
    result: <r><p h="2"><a>Bob</a><w>4</w></p></r>

  - name: equal content pairs the sibling in front of which a new one comes
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="2"><a>Bob</a><w>4</w></p></r>
    update: <r><p><a>Ann</a><w>3</w></p><p><a>Bob</a><w>4</w></p></r>
    result: <r><p><a>Ann</a><w>3</w></p><p h="2"><a>Bob</a><w>4</w></p></r>

  - name: place pairs siblings that are all edited
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1"><a>Ann</a><w>3</w></p><p h="2"><a>Bob</a><w>4</w></p></r>
    update: <r><p><a>Ann</a><w>5</w></p><p><a>Bob</a><w>6</w></p></r>
    result: <r><p h="1"><a>Ann</a><w>5</w></p><p h="2"><a>Bob</a><w>6</w></p></r>

  - name: the only element of its name may change all its values
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1"><a>Ann</a><w>3</w></p></r>
    update: <r><p><a>Bob</a><w>4</w></p></r>
    result: <r><p h="1"><a>Bob</a><w>4</w></p></r>

  - name: it is unclear which of two equal siblings goes
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1">x</p><p h="2">x</p></r>
    update: <r><p>x</p></r>
    outcome: denied

  - name: it is unclear which of two equal siblings is new
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1">x</p></r>
    update: <r><p>x</p><p>x</p></r>
    outcome: denied

  - name: a sibling that keeps none of its values may be a new one
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1"><a>Ann</a><w>3</w></p><p h="2"><a>Bob</a><w>4</w></p></r>
    update: <r><p><a>Ann</a><w>3</w></p><p><a>Cy</a><w>5</w></p></r>
    outcome: denied

  - name: doubt is no reason to deny where nothing hidden hangs on it
    rule: update-pairing
    paper: '5.4'
    document: <r h="1"><p>x</p><p>x</p></r>
    update: <r><p>x</p></r>
    result: <r h="1"><p>x</p></r>

  - name: a sibling that hides nothing may change all its values
    rule: update-pairing
    paper: '5.4'
    document: <r><p h="1"><a>Ann</a><w>3</w></p><p><a>Bob</a><w>4</w></p></r>
    update: <r><p><a>Ann</a><w>3</w></p><p><a>Cy</a><w>5</w></p></r>
    result: <r><p h="1"><a>Ann</a><w>3</w></p><p><a>Cy</a><w>5</w></p></r>
