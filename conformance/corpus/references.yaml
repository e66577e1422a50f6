# A deny or a mask that follows references also marks what its nodes refer to.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><schema id="s" root="r"/>
    <policy id="all"><subject role="u"/><object schema="s"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="d"><subject role="u"/><object schema="s" xpath="//e"><follow/></object>
      <operation name="read"/><permission type="deny"/></policy>
  </policies>
cases:
  - name: every link of every selected node is followed
    rule: references
    paper: '5.2'
    document: <r><t ID="a"/><t ID="b"/><t ID="c"/><e to="#a"/><e><ref value="#b"/></e></r>
    view: <r><t ID="c"/></r>

  - name: a list of names and a text of one word are links
    rule: references
    paper: '5.2'
    document: <r><t id="a"/><t xml:id="b"/><t id="c"/><t id="d"/><e to="a b">c</e></r>
    view: <r><t id="d"/></r>

  - name: prose is no link
    rule: references
    paper: '5.2'
    document: <r><t id="a"/><e>a word</e></r>
    view: <r><t id="a"/></r>

  - name: links are followed onward, and a cycle ends
    rule: references
    paper: '5.2'
    document: <r><t id="a" to="#b"/><t id="b" to="#a">1</t><t id="c"/><e to="#a"/></r>
    view: <r><t id="c"/></r>

  - name: links are not followed backward
    rule: references
    paper: '5.2'
    document: <r><t to="#a"/><e id="a"/></r>
    view: <r><t to="#a"/></r>

  - name: a link to the root element is not followed
    rule: references
    paper: '5.2'
    document: <r id="top"><t/><e to="#top"/></r>
    view: <r id="top"><t/></r>

  - name: a policy without follow follows nothing
    rule: references
    paper: '5.2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//e"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><t id="a"/><e to="#a"/></r>
    view: <r><t id="a"/></r>

  - name: id names more attributes that identify
    rule: references
    paper: '5.2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//e"><follow id="key"/></object>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><t key="a"/><t name="a"/><e to="#a"/></r>
    view: <r><t name="a"/></r>

  - name: also selects more nodes from each target
    rule: references
    paper: '5.2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//e"><follow also="ancestor::tr[1]"/></object>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><tr><td ID="a"/><td>1</td></tr><tr>2</tr><e to="#a"/></r>
    view: <r><tr>2</tr></r>

  - name: a target is marked at distance 0
    rule: references
    paper: '5.2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//e"><follow/></object>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//p | //b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><p><t id="a"><b>1</b>2</t></p><e to="#a"/></r>
    view: <r><p><t><b>1</b></t></p></r>

  - name: a mask follows references too
    rule: references
    paper: '5.2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//e"><follow/></object>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    document: <r><t id="a">1</t><t>2</t><e to="#a"/></r>
    view: <r><t id="***">***</t><t>2</t><e to="***"/></r>
