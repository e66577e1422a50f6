# Updating from an edited view that has masked values.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u, edits]
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><role name="edits"/><schema id="s" root="r"/>
    <policy id="reads"><subject role="u"/><object schema="s"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="edits"><subject role="edits"/><object schema="s"/>
      <operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>
    <policy id="m"><subject role="u"/><object schema="s" xpath="//m | //@m"/>
      <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
  </policies>
cases:
  - name: a masked value that comes back as it was needs no grant
    rule: update-hidden
    paper: '5.4'
    roles: [u]
    document: <r m="1234"><m>5678</m></r>
    update: <r m="***"><m>***</m></r>
    result: <r m="1234"><m>5678</m></r>

  - name: masked values stay when another value changes
    rule: update-hidden
    paper: '5.4'
    document: <r m="1234"><m>5678</m><a>1</a></r>
    update: <r m="***"><m>***</m><a>2</a></r>
    result: <r m="1234"><m>5678</m><a>2</a></r>

  - name: a new value replaces a masked one
    rule: update-hidden
    paper: '5.4'
    document: <r m="1234"><m>5678</m></r>
    update: <r m="***"><m>9</m></r>
    result: <r m="1234"><m>9</m></r>

  - name: the real value in place of its mask is a change
    rule: update-hidden
    paper: '5.4'
    roles: [u]
    document: <r m="1234"/>
    update: <r m="1234"/>
    outcome: denied

  - name: a masked value is deleted
    rule: update-hidden
    paper: '5.4'
    document: <r m="1234"><m>5678</m></r>
    update: <r/>
    result: <r/>

  - name: it is unclear which of two siblings with equal masks goes
    rule: update-pairing
    paper: '5.4'
    document: <r><m>1234</m><m>5678</m></r>
    update: <r><m>***</m></r>
    outcome: denied
