<policies xmlns="urn:xxacf:policy:1">
  <role name="submitter"/>
  <role name="approver"/>
  <separation id="four-eyes" kind="dynamic" roles="submitter approver"/>

  <user id="sam" roles="submitter"/>
  <user id="ada" roles="approver"><attribute name="limit" type="number" value="1000"/></user>
  <user id="max" roles="submitter approver"><attribute name="limit" type="number" value="10000"/></user>

  <schema id="invoice" root="invoice" location="invoice.xsd"/>

  <policy id="submitters-read-their-own">
    <subject role="submitter"/>
    <object schema="invoice"/>
    <operation name="read"/>
    <permission type="grant"/>
    <condition operation="and"><predicate name="expr">resource.owner == subject.id</predicate></condition>
  </policy>
  <policy id="submitters-see-no-risk">
    <subject role="submitter"/>
    <object schema="invoice" xpath="/invoice/risk"/>
    <operation name="read"/>
    <permission type="deny"/>
  </policy>
  <policy id="submitters-edit-open-invoices">
    <subject role="submitter"/>
    <object schema="invoice" xpath="/invoice/amount/text() | /invoice/note/text()"/>
    <operation name="add"/>
    <operation name="replace"/>
    <permission type="grant"/>
    <condition operation="and">
      <predicate name="expr">resource.owner == subject.id and workflow.state == "open"</predicate>
    </condition>
  </policy>

  <policy id="approvers-read-all">
    <subject role="approver"/>
    <object schema="invoice"/>
    <operation name="read"/>
    <permission type="grant"/>
  </policy>
  <!-- Who acts as an approver is no submitter in that request, so the deny above does not reach them. -->
  <policy id="approvers-see-no-risk-of-their-own">
    <subject role="approver"/>
    <object schema="invoice" xpath="/invoice/risk"/>
    <operation name="read"/>
    <permission type="deny"/>
    <condition operation="and"><predicate name="expr">resource.owner == subject.id</predicate></condition>
  </policy>
  <policy id="approvers-see-iban-ends">
    <subject role="approver"/>
    <object schema="invoice" xpath="/invoice/iban"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="partial"><parameter name="right" value="4"/></mask>
  </policy>

  <!-- The separation keeps the two roles apart in one request. It takes this condition to stop
       someone from submitting in one request and approving in the next. -->
  <policy id="approvers-rate-others-invoices">
    <subject role="approver"/>
    <object schema="invoice" xpath="/invoice/risk/text()"/>
    <operation name="replace"/>
    <permission type="grant"/>
    <condition operation="and">
      <predicate name="expr">resource.owner != subject.id and workflow.state == "open"</predicate>
    </condition>
  </policy>
  <policy id="approvers-approve-others-invoices-within-their-limit">
    <subject role="approver"/>
    <object schema="invoice" xpath="/invoice[amount &lt;= $subject.limit]"/>
    <operation name="approve"/>
    <permission type="grant"/>
    <condition operation="and">
      <predicate name="expr">resource.owner != subject.id and workflow.state == "open"</predicate>
    </condition>
  </policy>
</policies>
