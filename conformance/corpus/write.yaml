# Add, delete and replace, first with everything readable and then through a view that hides something.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
document: <r><a>1</a><b>2</b></r>
cases:
  - name: an allowed subtree is added
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b>2</b>'}
    result: <r><a>1</a><b>2</b></r>

  - name: a grant to read is no grant to add
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b/>'}
    outcome: denied

  - name: a grant on the parent reaches the new nodes
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b>2</b>'}
    result: <r><a>1</a><b>2</b></r>

  - name: a grant on the parent alone is not enough
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="add"/><permission type="grant" propagation_level="0"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b/>'}
    outcome: denied

  - name: one refused descendant refuses the subtree
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="add"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="add"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b><c/></b>'}
    outcome: denied

  - name: one refused attribute refuses the subtree
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="add"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b/@k"/>
          <operation name="add"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b k="1"/>'}
    outcome: denied

  - name: one refused text refuses the subtree
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="add"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b/text()"/>
          <operation name="add"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b>2</b>'}
    outcome: denied

  - name: one refused comment refuses the subtree
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="add"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//comment()"/>
          <operation name="add"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<b><!--c--></b>'}
    outcome: denied

  - name: paths are tested on the resulting document
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b[@by=$subject.id]"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r/>
    user: ana
    add:
      - {select: /r, xml: '<b by="ana"/>'}
    result: <r><b by="ana"/></r>

  - name: new content that does not fit the path is refused
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b[@by=$subject.id]"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><b by="ana"/></r>
    user: ana
    add:
      - {select: /r, xml: '<b by="ben"/>'}
    outcome: denied

  - name: a new position counts
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r/b[1]"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    add:
      - {select: /r, xml: '<b/>'}
    outcome: denied

  - name: an attribute is added
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r/a, attribute: k, value: v}
    result: <r><a k="v">1</a></r>

  - name: another attribute is refused
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r/a, attribute: j, value: v}
    outcome: denied

  - name: an allowed subtree stays when another is refused
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: '<c/>'}
      - {select: /r, xml: '<b>2</b>'}
    outcome: denied
    result: <r><a>1</a><b>2</b></r>

  - name: subtrees are decided together
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r[c]/b | /r[b]/c"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r/>
    add:
      - {select: /r, xml: '<b/>'}
      - {select: /r, xml: '<c/>'}
    result: <r><b/><c/></r>

  - name: a subtree that relied on a refused one goes too
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r[c]/b"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r/>
    add:
      - {select: /r, xml: '<b/>'}
      - {select: /r, xml: '<c/>'}
    outcome: denied
    result: <r/>

  - name: deciding again goes on until nothing more is refused
    rule: add
    paper: '5.4, Algorithm 2'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r[b]/a | /r[c]/b | /r/z"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r/>
    add:
      - {select: /r, xml: '<a/>'}
      - {select: /r, xml: '<b/>'}
      - {select: /r, xml: '<c/>'}
      - {select: /r, xml: '<z/>'}
    outcome: denied
    result: <r><z/></r>

  - name: an allowed subtree is deleted
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="delete"/><permission type="grant"/></policy>
      </policies>
    delete: {select: /r/b}
    result: <r><a>1</a></r>

  - name: other grants are no grant to delete
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="replace"/><permission type="grant"/></policy>
      </policies>
    delete: {select: /r/b}
    outcome: denied

  - name: one refused descendant keeps the subtree
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: /r/b}
    outcome: denied

  - name: one refused attribute keeps the subtree
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: /r/b}
    outcome: denied

  - name: one refused text keeps the subtree
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//text()"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: /r/b}
    outcome: denied

  - name: one refused comment keeps the subtree
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//comment()"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: /r/b}
    outcome: denied

  - name: a grant at level 0 does not cover child elements
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="delete"/><permission type="grant" propagation_level="0"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: /r/b}
    outcome: denied

  - name: an attribute is deleted alone
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//@k"/>
          <operation name="delete"/><permission type="grant"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: //@k}
    result: <r><b>t<c/><!--c--></b></r>

  - name: a subtree keeps its ancestors' marks
    rule: delete
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="delete"/><permission type="deny" strength="hard"/></policy>
      </policies>
    document: <r><b k="1">t<c/><!--c--></b></r>
    delete: {select: //c}
    outcome: denied

  - name: the old nodes need pre and the new ones post
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    result: <r><c>3</c></r>

  - name: pre alone is not enough
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: post alone is not enough
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: the phases are not interchangeable
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: an operation with no phase is in both
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="replace"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    result: <r><c>3</c></r>

  - name: add and delete do not make a replace
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: every old node counts
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//a/text()"/>
          <operation name="replace" phase="pre"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: every new node counts
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//c/text()"/>
          <operation name="replace" phase="post"/><permission type="deny"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    outcome: denied

  - name: a value may change as the phases say
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s" xpath="//@state[.='draft']"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s" xpath="//@state[.='review']"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r state="draft"/>
    replace: {select: /r/@state, value: review}
    result: <r state="review"/>

  - name: a value may not change to another
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s" xpath="//@state[.='draft']"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s" xpath="//@state[.='review']"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r state="draft"/>
    replace: {select: /r/@state, value: final}
    outcome: denied

  - name: a value may not change from another
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="pre"><subject role="u"/><object schema="s" xpath="//@state[.='draft']"/>
          <operation name="replace" phase="pre"/><permission type="grant"/></policy>
        <policy id="post"><subject role="u"/><object schema="s" xpath="//@state[.='review']"/>
          <operation name="replace" phase="post"/><permission type="grant"/></policy>
      </policies>
    document: <r state="final"/>
    replace: {select: /r/@state, value: review}
    outcome: denied

  - name: a replace that changes nothing is decided too
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    replace: {select: '/r/a/text()', value: '1'}
    outcome: denied

  - name: replacing the root is decided node by node
    rule: replace
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="replace"/><permission type="deny"/></policy>
      </policies>
    replace: {select: /r, xml: '<r><a>1</a><b>2</b></r>'}
    outcome: denied

  - name: indentation inside a subtree needs no grant
    rule: indentation-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="add"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b/text()"/>
          <operation name="add"/><permission type="deny"/></policy>
      </policies>
    document: <r/>
    add:
      - {select: /r, xml: "<b>\n  <c/>\n</b>"}
    result: "<r><b>\n  <c/>\n</b></r>"

  - name: indentation passes with an allowed sibling
    rule: indentation-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: "\n  <b>2</b>"}
    result: "<r><a>1</a>\n  <b>2</b></r>"

  - name: indentation alone needs the operation on its parent
    rule: indentation-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="add"/><permission type="grant"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: "\n"}
    outcome: denied

  - name: indentation alone passes with that grant
    rule: indentation-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="add"/><permission type="grant" propagation_level="0"/></policy>
      </policies>
    document: <r><a>1</a></r>
    add:
      - {select: /r, xml: "\n"}
    result: "<r><a>1</a>\n</r>"

  - name: deleting indentation alone needs delete on its parent
    rule: indentation-write
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="delete"/><permission type="grant"/></policy>
      </policies>
    document: "<r>\n<a/></r>"
    delete: {select: '/r/text()'}
    outcome: denied

  - name: a hidden node cannot be selected
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><h/></r>
    delete: {select: /r/h}
    outcome: no-target

  - name: a selector cannot test a hidden value
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p><h>7</h></p></r>
    delete: {select: '/r/p[h=7]'}
    outcome: no-target

  - name: a selector's positions count visible nodes
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//p[@h]"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p h="1">A</p><p>B</p></r>
    delete: {select: '/r/p[1]'}
    result: <r><p h="1">A</p></r>

  - name: joined text is deleted whole and the hidden node stays
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r>left<h/>right</r>
    delete: {select: '/r/text()'}
    result: <r><h/></r>

  - name: joined text is replaced whole and the hidden node stays
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r>left<h>kept</h>right</r>
    replace: {select: '/r/text()', value: fresh}
    contains: [fresh, kept]
    never: [left, right]

  - name: every piece of joined text is decided
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()[2]"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r>left<h/>right</r>
    delete: {select: '/r/text()'}
    outcome: denied

  - name: a replace may not destroy a hidden element
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p><n/><h>secret-1</h></p></r>
    replace: {select: /r/p, xml: '<p><n/></p>'}
    outcome: denied

  - name: a replace may not destroy a hidden attribute
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p h="1"/></r>
    replace: {select: /r/p, xml: '<p/>'}
    outcome: denied

  - name: a replace beside a hidden node leaves it alone
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><h/><a>1</a></r>
    replace: {select: /r/a, xml: '<c>3</c>'}
    result: <r><h/><c>3</c></r>

  - name: an attribute may not be added over a hidden one
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r h="1"/>
    add:
      - {select: /r, attribute: h, value: '2'}
    outcome: denied

  - name: a delete takes hidden nodes with it
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: <r><p><h/></p></r>
    delete: {select: /r/p}
    result: <r/>

  - name: a delete needs its grant on hidden nodes too
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="w"><subject role="u"/><object schema="s"/>
          <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="hide"><subject role="u"/><object schema="s" xpath="//h | //@h"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//h"/>
          <operation name="delete"/><permission type="deny"/></policy>
      </policies>
    document: <r><p><h/></p></r>
    delete: {select: /r/p}
    outcome: denied

  - name: a delete that would uncover text is denied
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()[2]"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>open<br/>SECRET</r>"
    delete: "/r/br"
    roles: ["u"]
    outcome: "denied"

  - name: an add that would uncover text is denied
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()[. = 'SECRET']"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>open<br/>SECRET</r>"
    add: {"select": "/r", "xml": "!"}
    roles: ["u"]
    outcome: "denied"

  - name: text may be joined if it stays hidden
    rule: write-through-view
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/text()[contains(., 'SECRET')]"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    document: "<r>open<br/>SECRET</r>"
    delete: "/r/br"
    roles: ["u"]
    result: "<r>openSECRET</r>"
