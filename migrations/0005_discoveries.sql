CREATE TABLE "discovered_findings" (
	"discovery_id" text NOT NULL,
	"key" text NOT NULL,
	"rule" text NOT NULL,
	"perspectives" text[] NOT NULL,
	"file" text NOT NULL,
	"line" integer NOT NULL,
	"severity" text NOT NULL,
	"confidence" real NOT NULL,
	"description" text NOT NULL,
	"suggestion" text NOT NULL,
	"is_candidate" boolean NOT NULL,
	"is_security" boolean NOT NULL,
	CONSTRAINT "discovered_findings_discovery_id_key_pk" PRIMARY KEY("discovery_id","key")
);
--> statement-breakpoint
CREATE TABLE "discoveries" (
	"id" text PRIMARY KEY NOT NULL,
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"head_sha" text NOT NULL,
	"input" text NOT NULL,
	"steps" jsonb NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "discovered_findings" ADD CONSTRAINT "discovered_findings_discovery_id_discoveries_id_fk" FOREIGN KEY ("discovery_id") REFERENCES "public"."discoveries"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "discoveries" ADD CONSTRAINT "discoveries_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "discoveries_repository" ON "discoveries" USING btree ("repository_id");