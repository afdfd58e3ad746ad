assemble:
  argument 1: [one value]
  argument 2: [one value]
  --method: [one value, =auto, =lp, =dpga-as, =ga-as, =ga, =aco, =pso, =random, default "auto"]
  --seed: [one value, default 0]
  --json: [no value, default false]
  --pdf: [one value]
  --docx: [one value]
  --key: [one value]
  --title: [one value, default "Exam"]
  (requires): [argument 1, argument 2]
axes_reset_username: {}
backup:
  argument 1: [one value]
  (requires): [argument 1]
changepassword: {}
check: {}
createsuperuser: {}
drf_create_token:
  argument 1: [one value]
  -r: [no value, default false]
  --reset: [no value, default false]
  (requires): [argument 1]
export_course:
  argument 1: [one value]
  argument 2: [one value]
  --format: [one value, =csv, =xlsx, =moodle-xml, =gift, =canvas-qti12]
  (requires): [argument 1, argument 2]
import_course:
  argument 1: [one value]
  argument 2: [one value]
  --name: [one value, default ""]
  (requires): [argument 1, argument 2]
import_questions:
  argument 1: [one value]
  --course: [one value]
  --dry-run: [no value, default false]
  --json: [no value, default false]
  --columns: [one value]
  (requires): [argument 1]
item_analysis:
  argument 1: [one value]
  --json: [no value, default false]
  --key: [one value]
  --points: [one value]
  (requires): [argument 1]
migrate: {}
restore:
  argument 1: [one value]
  --overwrite: [no value, default false]
  (requires): [argument 1]
scheduler: {}
serve:
  --port: [one value, default 8000]
  --host: [one value, default "127.0.0.1"]
  --no-demo: [no value, default false]
worker:
  --queues: [one value, several values, 'default ["papers", "imports"]']
  --concurrency: [one value, default 2]
