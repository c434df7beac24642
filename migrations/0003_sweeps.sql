CREATE TABLE "sweeps" (
	"repository_id" bigint PRIMARY KEY NOT NULL,
	"state" jsonb NOT NULL,
	"swept_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
DROP INDEX "runs_unpublished";--> statement-breakpoint
ALTER TABLE "installations" ADD COLUMN "listed_at" timestamp with time zone DEFAULT now() NOT NULL;--> statement-breakpoint
ALTER TABLE "chore_runs" ADD COLUMN "done_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "snippets" jsonb;--> statement-breakpoint
ALTER TABLE "sweeps" ADD CONSTRAINT "sweeps_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "findings_age" ON "findings" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "runs_unpublished" ON "runs" USING btree ("repository_id","number") WHERE check_digest is null;